"""The Young form, which is the paper's Problem 3.1: minimise Σ S(x_j, ẑ_j) subject to A x = A x̂."""

from youngverify.kernel.generators.generator import generator_of
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.arrays import read_matrix, read_vector, require_in_domain
from youngverify.kernel.problems.general import GeneralProblem
from youngverify.kernel.problems.statement import ProblemForm, RowGroup, StatedProblem


def _translate(document: Document) -> StatedProblem:
    generator, matrix = generator_of(document), read_matrix(document, "A")
    x_hat, z_hat = (read_vector(document, key, matrix.width, "column of A") for key in ("x_hat", "z_hat"))
    require_in_domain(x_hat, "x_hat", generator, closed=False)
    targets = tuple(matrix.times(x_hat.values))
    return StatedProblem(
        form="young",
        shape=x_hat.shape,
        settings=generator.document(),
        given={"A": matrix, "x_hat": x_hat, "z_hat": z_hat},
        general=GeneralProblem(generator, matrix, targets, tilt=z_hat.values, interior=x_hat.values),
        groups=(RowGroup("b", (matrix.height,)),),
    )


YOUNG = ProblemForm("young", ("A", "x_hat", "z_hat"), _translate)
