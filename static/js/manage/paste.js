// Cells copied from a spreadsheet, fitted into a table of spectra.
import { format, typedNumber } from "../core/format.js";

/**
 * Where the pasted cells go: {cells: [[band, column, text]]}, or {problem} if they do not fit; nothing is cut off.
 * Null for a single cell, which the browser pastes itself.
 */
export function fitPaste(text, bands, columnCount, atBand, atColumn) {
  let rows = text
    .replace(/\r?\n$/, "")
    .split(/\r\n|\r|\n/)
    .map((row) => row.split("\t").map((cell) => cell.trim()));
  if (rows.length === 1 && rows[0].length === 1) return null;
  const lying = rows.length <= columnCount + 1 && rows.every((row) => row.length === bands.length);
  if (lying) rows = bands.map((_, band) => rows.map((row) => row[band]));
  if (rows.length > 1 && rows[0].every((cell) => /\p{L}{2}/u.test(cell))) rows = rows.slice(1); // titles

  // With the bands beside them, the values go to their own bands, in whatever order they come.
  const named = rows.map((row) => bands.indexOf(typedNumber(row[0])));
  const beside = rows.length > 2 && rows[0].length > 1 && !named.includes(-1) && new Set(named).size === rows.length;
  if (beside) rows = rows.map((row) => row.slice(1));
  const width = Math.max(...rows.map((row) => row.length));
  const room = { bands: bands.length - (beside ? 0 : atBand), spectra: columnCount - atColumn };
  if (rows.length > room.bands || width > room.spectra) {
    const problem = gettext(
      "Nothing was pasted: the clipboard holds {rows} × {columns} cells, and from here there is room for {bands} × {spectra}.",
    );
    return { problem: format(problem, { rows: rows.length, columns: width, ...room }) };
  }
  const cellsOf = (row, index) =>
    row.map((cell, column) => [beside ? named[index] : atBand + index, atColumn + column, cell]);
  return { cells: rows.flatMap(cellsOf) };
}
