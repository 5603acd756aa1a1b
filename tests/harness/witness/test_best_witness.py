"""Shrinking a witness keeps it a witness."""

from batch_secretary import Instance, Instances, Joint, at_most, claim, size
from batch_secretary.harness.witness.best_witness import smallest_witness
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.properties.domains.cases import Case


def test_an_edit_whose_order_is_too_large_to_certify_is_passed_over():
    @claim("mine", "No batch has nine scores.", domain=Instances(rival="submodular"))
    def short(p, s):
        yield at_most(size(s), 8)

    together, apart = Joint([[1] * 9, [5] * 9]), Joint([[1] * 4 + [5] * 5, [5] * 4 + [1] * 5])
    case = Case({"s": together.vectors[0]}, Instance(1, 1, together), rival=Instance(1, 1, apart))
    assert refutes(short, smallest_witness(short, case))
