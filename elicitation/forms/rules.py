"""The form for a fuzzy node's rules: a grid for the plain ones, and a list for all others."""

from itertools import product
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from elicitation.forms.base import Form, NumberField
from methods.fuzzy.system import NOT, Node, Rule, Variable, term_in_words
from methods.fuzzy.tree import TreeSlot

Terms = tuple[str | None, ...]

_EMPTY_ROWS = 2


class RulesForm(Form):
    def __init__(self, slot: TreeSlot, node: Node, *args: Any) -> None:
        super().__init__(*args)
        self.node, self.sources = node, [slot.labels[source] for source in node.sources]
        self.rules: list[Rule] = []
        axes = [[*one.rising_names, None] for one in node.inputs] if len(node.inputs) <= 2 else []
        cells = [terms for terms in product(*axes) if any(terms)]
        in_grid: dict[Terms, str] = {}
        listed: list[Rule | None] = []
        for rule in node.rules:
            is_plain = rule.weight == 1 and rule.join == "and" and rule.then in node.output.names
            if is_plain and tuple(rule.when) in cells and tuple(rule.when) not in in_grid:
                in_grid[tuple(rule.when)] = rule.then
            else:
                listed.append(rule)
        self.cells = {terms: self._add_grid_cell(place, terms, in_grid.get(terms)) for place, terms in enumerate(cells)}
        across: list[Terms] = [(term,) for term in axes[1]] if len(axes) == 2 else [()]
        self.columns = [term_in_words(terms[0]) if terms else _("Output") for terms in across]
        self.grid = [
            (term_in_words(down), [self.cells.get((down, *terms)) for terms in across])
            for down in (axes[0] if axes else [])
            if down or len(axes) == 2
        ]
        self.has_listed = bool(listed) or not cells
        self.rows = [self._add_row(row, rule) for row, rule in enumerate(listed + [None] * _EMPTY_ROWS, 1)]

    def _add_grid_cell(self, place: int, terms: Terms, then: str | None) -> forms.BoundField:
        choices = [("", _("no rule")), *((name, name) for name in self.node.output.rising_names)]
        label = _("Output for %(terms)s") % {"terms": _(" and ").join(map(term_in_words, terms))}
        return self.add_cell(f"cell-{place}", forms.ChoiceField(choices=choices, initial=then, required=False), label)

    def _add_row(self, row: int, rule: Rule | None) -> list[forms.BoundField]:
        terms = rule.when if rule else [None] * len(self.sources)
        fields: list[tuple[str, forms.Field]] = [
            (source, _term_field(variable, term, _("any")))
            for source, variable, term in zip(self.sources, self.node.inputs, terms, strict=True)
        ]
        fields += [
            (
                _("joined by"),
                forms.ChoiceField(choices=[("and", _("AND")), ("or", _("OR"))], initial=rule and rule.join),
            ),
            (_("output"), _term_field(self.node.output, rule.then if rule else None, _("no rule"))),
            (_("weight"), NumberField(initial=rule.weight if rule else 1, required=False)),
        ]
        return [
            self.add_cell(f"rule-{row}-{place}", field, _("Rule %(row)d, %(part)s") % {"row": row, "part": part})
            for place, (part, field) in enumerate(fields)
        ]

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        self.rules = [
            Rule(when=list(terms), then=given[cell.name]) for terms, cell in self.cells.items() if given[cell.name]
        ]
        for number, row in enumerate(self.rows, 1):
            *when, join, then, weight = (given[cell.name] for cell in row)
            if not then and any(when) and number > len(self.rows) - _EMPTY_ROWS:
                self.add_error(row[-2].name, _("Choose this rule’s output."))
            elif then and not any(when):
                self.add_error(row[0].name, _("A rule needs at least one condition."))
            elif then and (weight is None or not 0 <= weight <= 1):
                self.add_error(row[-1].name, _("Give a weight from 0 to 1."))
            elif then:
                self.rules.append(Rule(when=[term or None for term in when], then=then, weight=weight, join=join))


def _term_field(variable: Variable, term: str | None, blank: str) -> forms.ChoiceField:
    terms = [prefix + name for prefix in ("", NOT) for name in variable.rising_names]
    return forms.ChoiceField(
        choices=[("", blank), *((one, term_in_words(one)) for one in terms)], initial=term, required=False
    )
