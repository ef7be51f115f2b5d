// The figures and spectra of a section, as the page and the clipboard name them.

export const FIGURES = [
  { key: "leq", title: "L_eq", place: "7.5 m", unit: "dB(A)" },
  { key: "k1", title: "K1", unit: "dB" },
  { key: "lr", title: "L_r", place: "7.5 m", unit: "dB(A)" },
  { key: "lre", title: "L_r,e", place: "1 m", unit: "dB(A)" },
  { key: "lwa", title: "L_W′A", unit: "dB(A)/m" },
];

export const SPECTRA = {
  leq: { axis: "L_eq, 7.5 m (dB(A))", range: [0, 90] },
  lwa: { axis: "L_W′A (dB(A)/m)", range: [15, 105] },
};
