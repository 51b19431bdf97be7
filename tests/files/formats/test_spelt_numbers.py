"""Thousands separators, decimal commas and percent signs: each file gives the right numbers, or a question."""

import openpyxl
import pytest

from youngverify import InputError, Problem

VECTOR = {"A": [[1, 1, 1]], "b": [9000], "prior": [1200, 3450, 2350]}
SURVEY = {"data": {"sex": ["f", "m", "m"]}, "population": 100}


def prior(write, text, **options):
    return Problem.from_dict(VECTOR | {"prior": {"file": write("p.csv", text), **options}}).prior.tolist()


def layouts(cells):
    yield "persons\n" + "".join(f"{cell}\n" for cell in cells)
    for delimiter in ",;\t| ":
        quoted = [f'"{cell}"' if delimiter == "," and "," in cell else cell for cell in cells]
        yield "".join(
            f"{a}{delimiter}{b}\n" for a, b in zip(["depot", "Lyon", "Nice", "Metz"], ["t", *quoted], strict=True)
        )


@pytest.mark.parametrize("gap", " \u00a0\u2009\u202f'’")
def test_a_space_or_an_apostrophe_parts_thousands(write, gap):
    for text in layouts([f"1{gap}200", f"3{gap}450", f"2{gap}350"]):
        assert prior(write, text) == [1200, 3450, 2350]


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1,200.5", "3,450", "950"], [1200.5, 3450, 950]),
        (["1.200,5", "3.450", "950"], [1200.5, 3450, 950]),
        (["1,200,000", "3,450", "950"], [1200000, 3450, 950]),
        (["1.200.000", "3.450", "950"], [1200000, 3450, 950]),
        (["12,00,000", "3,450", "950"], [1200000, 3450, 950]),
        (["1 200,5", "3 450", "9,5"], [1200.5, 3450, 9.5]),
        (["1.125", "3.375", "2.250"], [1.125, 3.375, 2.25]),
    ],
)
def test_one_cell_may_show_which_mark_is_which(write, cells, numbers):
    for text in layouts(cells):
        if ";" not in text or numbers[0] > 2:
            assert prior(write, text) == numbers


@pytest.mark.parametrize("mark", ".,")
def test_a_mark_before_three_digits_is_asked_about(write, mark):
    for text in layouts([f"4{mark}500", f"3{mark}250", "950"]):
        with pytest.raises(InputError, match=r'decimals or thousands.*"decimal"'):
            prior(write, text)
        assert prior(write, text, decimal=mark) == [4.5, 3.25, 950]
        assert prior(write, text, decimal=".,".replace(mark, "")) == [4500, 3250, 950]


def test_the_other_margin_tells_thousands_from_decimals(write):
    table = {"prior": [[1, 1], [1, 1]], "col_sums": [2000, 2500]}
    assert Problem.from_dict(table | {"row_sums": write("r.csv", "N;1,125\nS;3,375\n")}).b[:2].tolist() == [1125, 3375]
    with pytest.raises(InputError, match="decimals or thousands"):
        Problem.from_dict(table | {"row_sums": write("r.csv", "N,1.125\nS,3.375\n")})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("k;n\nLyon;1 20\nNice;3 45\nMetz;2 35\n", "'1 20' is not a number"),
        ("k,n\nLyon,1 20\nNice,3 45\nMetz,2 35\n", "'1 20' is not a number"),
        ("k;n\nLyon;1,250\nNice;2.5\nMetz;3.75\n", "'1,250' may mark decimals or thousands"),
        ("age,n\n1,1,200\n2,3,450\n3,2,350\n", "expected one row or column"),
        ("k;n\nLyon;10%\nNice;40%\nMetz;50%\n", "percentages are read only as a calibration's shares"),
    ],
)
def test_a_damaged_number_is_not_cut_in_two(write, text, cause):
    with pytest.raises(InputError, match=cause):
        prior(write, text)


@pytest.mark.parametrize("text", ["1,40\n2,25\n3,75\n", "10,40\n20,25\n30,75\n", "x\n1,40\n2,25\n3,75\n"])
def test_a_comma_may_part_a_code_from_its_number_or_mark_decimals(write, text):
    with pytest.raises(InputError, match="two ways"):
        prior(write, text)
    assert prior(write, text, index=True) == [40, 25, 75]
    assert prior(write, text, index=False)[1] % 1 == prior(write, text, decimal=",")[1] % 1 == 0.25


def test_a_space_between_two_numbers_is_no_thousands_separator(write):
    def read(text):
        return Problem.from_dict({"prior": write("t.txt", text), "margins": [{"axes": [0], "totals": [1, 2]}]}).prior

    assert read("a b\nN 100 200\nS 300 400\n").tolist() == [[100, 200], [300, 400]]
    with pytest.raises(InputError, match="two ways"):
        read("a b\nN 1 200\nS 3 400\n")
    with pytest.raises(InputError, match="expected one row or column"):
        prior(write, "Zone 1 200\nZone 2 450\nZone 3 350\n")


def test_only_text_in_a_worksheet_has_a_spelling(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([1.125, "1.200,5", "2 350"])
    book.save(tmp_path / "p.xlsx")
    assert Problem.from_dict(VECTOR | {"prior": tmp_path / "p.xlsx"}).prior.tolist() == [1.125, 1200.5, 2350]


def test_the_columns_in_use_share_their_marks(write):
    def weights(text, **options):
        data = {"file": write("r.csv", text), **options}
        return Problem.from_dict({"data": data, "design_weights": "d", "totals": {"x": 9}}).design_weights.tolist()

    assert weights("x;d;code\n1;1 200;1.1\n2;950,5;1.2\n") == [1200, 950.5]
    assert weights("x\td\n12\t1.125\n30\t2.375\n") == [1.125, 2.375]
    with pytest.raises(InputError, match="'1,200' may mark decimals or thousands"):
        weights("x;d\n1;1,200\n2;950\n")
    assert weights("x;d\n1;1,200\n2;950\n", decimal=".") == [1200, 950]


@pytest.mark.parametrize("text", ["sex,share\nf,51%\nm,49%\n", "sex;share\nm;49,0 %\nf;51,0 %\nAll;100 %\n"])
def test_shares_may_be_percentages(write, text):
    assert Problem.from_dict(SURVEY | {"shares": {"sex": write("s.csv", text)}}).shares == {"sex": {"f": 51, "m": 49}}
    with pytest.raises(InputError, match="percentages are read only as a calibration's shares"):
        Problem.from_dict(SURVEY | {"totals": {"sex": write("s.csv", text)}})


def test_percentages_are_not_mixed_with_fractions(write):
    with pytest.raises(InputError, match="other shares have none"):
        Problem.from_dict(SURVEY | {"shares": {"sex": write("s.csv", "sex,share\nf,51%\nm,0.49\n")}})
    table = write("s.csv", "column,category,share\nsex,f,51%\nsex,m,49%\n")
    assert Problem.from_dict(SURVEY | {"shares": table}).shares == {"sex": {"f": 51, "m": 49}}
