// The directivity as a polar plot: seen from above, or along the track.
import { INK, PALETTE, asText, draw } from "../core/chart.js";
import { byId, fill, symbols } from "../core/dom.js";

const SOURCES = ["source_a", "source_b"];
const GRID = { gridcolor: "#dce1e1", linecolor: "#879395" };
const CUTS = {
  horizontal: {
    key: "phi_deg",
    sector: [0, 360],
    note: gettext(
      "L_W′A in dB(A)/m, seen from above; 0° is the direction of travel. The ring marks the direction of the result.",
    ),
  },
  vertical: {
    key: "psi_deg",
    sector: [-90, 90],
    note: gettext(
      "L_W′A in dB(A)/m, seen along the track; 0° is horizontal. The ring marks the direction of the result.",
    ),
  },
};

export function showDirectivity({ page, result }, period, cut) {
  const { key, sector, note } = CUTS[cut];
  const levels = result?.[period];
  const heard = SOURCES.filter((source) => levels?.directivity[cut][source]);
  const values = heard.flatMap((source) => levels.directivity[cut][source]).filter((level) => level !== null);
  const top = 10 * Math.ceil(Math.max(...(values.length ? values : [90])) / 10);
  const bottom = Math.max(top - 70, 10 * Math.floor(Math.min(top - 20, ...values) / 10) - 10);
  const hovertemplate = "%{theta}: %{r:.1f} dB(A)/m<extra></extra>";
  const curves = SOURCES.map((source, index) => ({
    type: "scatterpolar",
    name: asText(page.sources[source]),
    theta: result?.directivity_angles[key] ?? [0],
    // Plotly would mirror a level below the centre's to the other side.
    r: levels?.directivity[cut][source]?.map((level) => (level === null || level < bottom ? null : level)) ?? [null],
    mode: "lines",
    line: { color: PALETTE[index], width: 2, dash: index ? "dash" : "solid" },
    hovertemplate,
  }));
  const chosen = heard.map((source) => levels[source]?.total_dba).filter((level) => level >= bottom);
  const marker = { symbol: "circle-open", size: 10, color: INK, line: { width: 2 } };
  const theta = chosen.map(() => result.direction[key]);
  const rings = { type: "scatterpolar", mode: "markers", theta, r: chosen, marker, showlegend: false, hovertemplate };
  const polar = {
    sector,
    bgcolor: "#fff0",
    radialaxis: {
      ...GRID,
      range: [bottom, top],
      dtick: 10,
      angle: 0,
      tickangle: 0,
      tickfont: { size: 10 },
      showticklabels: values.length > 0,
    },
    angularaxis: { ...GRID, dtick: 30 },
  };
  const legend = { orientation: "h", x: 0, y: 1.08, yanchor: "bottom" };
  draw(byId("polar"), [...curves, rings], {
    polar,
    legend,
    hovermode: "closest",
    margin: { l: 36, r: 36, t: 48, b: 24 },
  });
  fill(byId("polar-note"), symbols(note));
}
