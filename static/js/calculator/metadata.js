// The fields of the template calculations/metadata.html.
import { byId, fill } from "../core/dom.js";

export function buildMetadata({ form, spec, data: { metadata } }, { keepOpen = false } = {}) {
  const field = ([key, each]) => form.field(metadata, key, each, { wide: key === "remark" });
  fill(byId("metadata-fields"), Object.entries(spec.fields.metadata.fields).map(field));
  byId("metadata").open = (keepOpen && byId("metadata").open) || Object.values(metadata).some(Boolean);
}
