// Copies rows so that they paste into a spreadsheet as cells.
import { toast } from "./dialogs.js";
import { h } from "./dom.js";

function plainCell(value) {
  if (typeof value !== "string") return value ?? "";
  return value.replace(/[\t\r\n]+/g, " ").replace(/^\s*[=+\-@"]/, "'$&"); // never a formula, never an open quote
}

// Excel and LibreOffice take a number from these attributes, whatever the decimal mark of the computer.
function htmlCell(value) {
  if (typeof value === "number") return h("td", { "x:num": value, sdval: value, sdnum: "1033;" }, String(value));
  return h("td", { "x:str": true, style: 'mso-number-format:"\\@"', sdnum: "1033;0;@" }, value ?? "");
}

export const rounded = (value, decimals = 1) => (value == null ? null : Number(value.toFixed(decimals)));

/** Rows of texts, numbers and nulls. The copy event also works where the site has no HTTPS. */
export function copyRows(rows) {
  const grid = h(
    "table",
    {},
    rows.map((row) => h("tr", {}, row.map(htmlCell))),
  );
  function onCopy(event) {
    event.preventDefault();
    event.clipboardData.setData("text/plain", rows.map((row) => row.map(plainCell).join("\t")).join("\n"));
    event.clipboardData.setData(
      "text/html",
      `<html xmlns:x="urn:schemas-microsoft-com:office:excel"><body>${grid.outerHTML}</body></html>`,
    );
  }
  document.addEventListener("copy", onCopy);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", onCopy);
  toast(copied ? gettext("Copied. Paste it into Excel.") : gettext("The browser did not allow copying."));
}
