"""Run by inference.py in pyfuzzylite's own environment: takes a job as JSON, and gives its time and outputs."""

import json
import sys
import timeit
from typing import Any

import fuzzylite as fl
import numpy as np


def parts(name: str, variable: dict[str, Any]) -> dict[str, Any]:
    terms = [fl.Triangle(one["name"], *one["points"]) for one in variable["sets"]]
    return {"name": name, "minimum": variable["range"][0], "maximum": variable["range"][1], "terms": terms}


def rule_text(rule: dict[str, Any], sources: list[str]) -> str:
    conditions = (f"{source} is {term}" for source, term in zip(sources, rule["when"], strict=True) if term)
    return f"if {' and '.join(conditions)} then out is {rule['then']}"


def main() -> None:
    job = json.load(sys.stdin)
    node, cases = job["node"], np.array(job["cases"])
    sources = [one["source"] for one in node["inputs"]]
    inputs = [fl.InputVariable(**parts(one["source"], one)) for one in node["inputs"]]
    output = fl.OutputVariable(
        **parts("out", node["output"]), aggregation=fl.Maximum(), defuzzifier=fl.Centroid(job["points"])
    )
    rules = [fl.Rule.create(rule_text(rule, sources)) for rule in node["rules"]]
    block = fl.RuleBlock(conjunction=fl.Minimum(), implication=fl.Minimum(), activation=fl.General(), rules=rules)
    engine = fl.Engine(input_variables=inputs, output_variables=[output], rule_blocks=[block])

    def work() -> None:
        for variable, values in zip(inputs, cases, strict=True):
            variable.value = values
        engine.process()

    seconds = min(timeit.repeat(work, number=1, repeat=5))
    json.dump({"seconds": seconds, "outputs": output.value.tolist()}, sys.stdout)


if __name__ == "__main__":
    main()
