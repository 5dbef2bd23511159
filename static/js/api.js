const place = document.getElementById("api");
// With no validator, nothing is sent to another host.
SwaggerUIBundle({ domNode: place, url: place.dataset.schema, validatorUrl: null, defaultModelsExpandDepth: 0 });
