"""The study file's JSON Schema."""

from typing import Any

from pydantic.json_schema import models_json_schema

from methods.registry import METHODS
from methods.study import Study


def study_schema() -> dict[str, Any]:
    """It checks a file's shape, with each method's options and setup. What one part says of another it cannot."""
    models: set[Any] = {Study} | {
        model for method in METHODS.values() for model in (method.options_model, method.setup_model)
    }
    references, schema = models_json_schema([(model, "validation") for model in sorted(models, key=str)])
    assessment = schema["$defs"]["Assessment"]
    assessment["properties"]["method"]["enum"] = list(METHODS)
    assessment["allOf"] = [
        {
            "if": {"properties": {"method": {"const": key}}},
            "then": {
                "properties": {
                    "options": references[method.options_model, "validation"],
                    "setup": references[method.setup_model, "validation"],
                }
            },
        }
        for key, method in METHODS.items()
    ]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema["$defs"].pop("Study"), **schema}
