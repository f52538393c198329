"use strict";

const reference = document.getElementById("reference");

// Swagger UI puts a link inside each route's button, which a screen reader cannot present.
const withoutNestedLinks = ({ React }) => ({
  components: { DeepLink: ({ text }) => React.createElement("span", null, text) },
});

// It also leaves its fields without labels, and its scrolling boxes out of the keyboard's reach.
function mendForAssistiveTechnology() {
  for (const field of reference.querySelectorAll(".opblock :is(input, select, textarea):not([aria-label])")) {
    const name = field.closest("tr")?.querySelector(".parameter__name")?.firstChild.textContent;
    field.setAttribute("aria-label", name || "Request body");
  }
  reference.querySelector(".close-modal:not([aria-label])")?.setAttribute("aria-label", "Close");
  for (const box of reference.querySelectorAll("pre:not([tabindex])")) box.tabIndex = 0;
}

new MutationObserver(mendForAssistiveTechnology).observe(reference, { childList: true, subtree: true });

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.schema,
  plugins: [withoutNestedLinks],
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  tryItOutEnabled: true,
  syntaxHighlight: false,
  validatorUrl: null, // By default it sends the schema's address to an outside service.
});
