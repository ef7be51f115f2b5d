// Inputs and what goes with a result, as rows for the clipboard.
import { rounded } from "../core/clipboard.js";
import { modelName, typedNumber } from "../core/format.js";

export const fieldHead = ({ label, unit }) => [label, unit].filter(Boolean).join(" ");

export const figureHead = ({ title, place, unit }) =>
  [title.replace("_", ""), place && `(${place})`, unit].filter(Boolean).join(" ");

/** A record's single values as rows for the clipboard. */
export function inputRows(form, spec, data) {
  return Object.entries(spec.fields).flatMap(([key, field]) => {
    const value = data?.[key];
    if (field.type === "record") return inputRows(form, field, value);
    if (data && value == null && field.empty) return [[field.label, field.empty]];
    if (["version", "rows", "spectrum"].includes(field.type) || value == null || value === "") return [];
    return [[field.label, inputCell(form, field, value), field.unit]];
  });
}

export function inputCell(form, field, value) {
  if (value == null) return null;
  if (field.type === "flag") return value ? gettext("yes") : gettext("no");
  if (field.type === "number") return rounded(typedNumber(value), 6);
  return field.kind
    ? form.entry(field.kind, value)?.display_name
    : (field.options?.find(([id]) => id === value)?.[1] ?? value);
}

/** The single values of a calculator's input, with its metadata first. */
export const metadataAndInputRows = (form, spec, data) => [
  ...inputRows(form, spec.fields.metadata, data.metadata),
  ...inputRows(form, spec, { ...data, metadata: null }),
];

/** Records as a table for the clipboard. more is [titles, (index) => numbers or texts]. */
export function recordRows(form, fields, rows, [titles, valuesOf] = [[], () => []]) {
  const keys = Object.keys(fields).filter((key) => fields[key].type !== "rows" && rows.some((row) => row[key] != null));
  const plainly = (value) => (typeof value === "number" ? rounded(value) : value);
  const head = [...keys.map((key) => fieldHead(fields[key])), ...titles];
  const cells = (row, index) => [
    ...keys.map((key) => inputCell(form, fields[key], row[key])),
    ...valuesOf(index).map(plainly),
  ];
  return rows.length ? [[], head, ...rows.map(cells)] : [];
}

/** What must travel with copied levels. */
export const basisRows = (result, caveats) => [
  [gettext("Model"), modelName(result)],
  ...[...result.estimates, ...result.warnings, ...caveats].map(({ message }) => [gettext("Note"), message]),
];
