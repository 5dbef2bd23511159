"""Every method, in the order that the picker offers them."""

from methods.plugin import Method
from methods.plugins.apj import AbsoluteProbabilityJudgment
from methods.plugins.cream.basic import Cream
from methods.plugins.heart.crisp import Heart
from methods.plugins.heart.linguistic import FuzzyHeart, ZHeart
from methods.plugins.plts.method import PltsCream

METHODS: dict[str, Method] = {
    method.id: method
    for method in (ZHeart(), FuzzyHeart(), Heart(), PltsCream(), Cream(), AbsoluteProbabilityJudgment())
}
