// The track, its descriptor, the direction and the periods.
import { buildMetadata } from "../calculator/metadata.js";
import { byId, fill, h } from "../core/dom.js";
import { NO_LEVEL } from "../core/format.js";

export const AS_THE_SPECTRUM = gettext("as the spectrum");
const DIGITS = [
  gettext("Base"),
  gettext("Roughness"),
  gettext("Pad"),
  gettext("Measure"),
  gettext("Joints"),
  gettext("Curve"),
];
const SETTING = ["phi_deg", "psi_deg", "edition", "hours_day", "hours_evening", "hours_night"];

const OPTIONS = {
  track_transfer: {
    help: gettext(
      "Rails and sleepers turn roughness into sound. The transfer function says how much, for each axle. It also " +
        "sets the descriptor's base, pad and measure.",
    ),
  },
  rail_roughness: { help: gettext("The roughness of rail and wheel adds up by energy and excites rolling noise.") },
  bridge: {
    empty: gettext("No bridge"),
    help: gettext(
      "A bridge adds a constant to rolling noise: 1 dB for concrete or masonry, 4 dB for steel with ballast. Any " +
        "other bridge needs your own constant.",
    ),
  },
  joints_per_100m: {
    help: gettext(
      "Each joint, switch or crossing adds impact noise, except below the minimum speed. Jointed track has 1 per 100 m.",
    ),
  },
  radius_m: {
    empty: gettext("straight"),
    help: gettext(
      "Squeal adds 8 dB to rolling noise below 300 m, and 5 dB below 500 m, if the curve is at least 50 m long.",
    ),
  },
  track_base: { empty: AS_THE_SPECTRUM },
  roughness_class: { empty: AS_THE_SPECTRUM },
  track_measure: { empty: AS_THE_SPECTRUM },
  curve_length_m: { empty: "≥ 50" },
  bridge_db: {},
};

export function buildTrack(calculator) {
  const { form, spec, data } = calculator;
  const field = (key, options) => form.field(data, key, spec.fields[key], options);
  const followBridge = () => (fields.bridge_db.hidden = data.bridge !== "other" && data.bridge_db == null);
  function bridgeChosen(bridge) {
    if (bridge !== "other") form.set(data, "bridge_db", null);
    followBridge();
  }
  const all = { ...OPTIONS, bridge: { ...OPTIONS.bridge, changed: bridgeChosen } };
  const fields = Object.fromEntries(Object.entries(all).map(([key, options]) => [key, field(key, options)]));
  followBridge();
  fill(byId("track-fields"), Object.values(fields));
  fill(
    byId("setting-fields"),
    SETTING.map((key) => field(key)),
  );
  byId("setting").open = SETTING.some(
    (key) => !spec.fields[key].required && Number(data[key]) !== spec.fields[key].default,
  );
  buildMetadata(calculator);
}

export function showDescriptor(descriptor) {
  const digit = (name, index) => h("div", {}, h("dt", {}, name), h("dd", {}, descriptor?.[index] ?? NO_LEVEL));
  fill(byId("descriptor"), DIGITS.map(digit));
}

export function linkOwnSpectra(spec) {
  const fields = [...Object.values(spec.fields), ...Object.values(spec.fields.running.item.fields)];
  const link = ({ kind, label }, index) => [index > 0 && " · ", h("a", { href: `/manage/?kind=${kind}` }, label)];
  fill(byId("own-spectra"), fields.filter(({ kind }) => kind?.startsWith("cnossos_")).map(link));
}
