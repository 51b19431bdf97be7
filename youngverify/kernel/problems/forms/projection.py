"""The projection form: minimise D(x‖prior) subject to A x = b."""

from youngverify.kernel.exact.matrices import Matrix, Sparse
from youngverify.kernel.generators.generator import generator_of
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.arrays import Array, read_matrix, read_vector, require_in_domain
from youngverify.kernel.problems.forms.extras import EXTRAS, with_extras
from youngverify.kernel.problems.general import GeneralProblem
from youngverify.kernel.problems.statement import Given, ProblemForm, RowGroup, StatedProblem


def _translate(document: Document) -> StatedProblem:
    generator = generator_of(document)
    matrix: Matrix
    given: dict[str, Given] = {}
    if "A" in document:
        matrix = read_matrix(document, "A")
        b = read_vector(document, "b", matrix.height, "row of A")
        given = {"A": matrix, "b": b}
    else:
        matrix, b = Sparse([], read_matrix(document, "G").width), Array((), (0,))
    prior = read_vector(document, "prior", matrix.width, f"column of {'A' if given else 'G'}")
    require_in_domain(prior, "prior", generator)
    statement = StatedProblem(
        form="projection",
        shape=prior.shape,
        settings=generator.document(),
        given={**given, "prior": prior},
        general=GeneralProblem(generator, matrix, b.values, prior=prior.values),
        groups=(RowGroup("b", b.shape),),
    )
    return with_extras(statement, document)


PROJECTION = ProblemForm("projection", ("A", "b", "prior"), _translate, EXTRAS, {"G": ("A", "b")})
