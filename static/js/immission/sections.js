// A track's emission from a saved sonRAIL section. The track holds a copy, so a result never changes unasked.
import { ApiError, api } from "../core/api.js";
import { reporting } from "../core/dialogs.js";
import { byId, fill, h, quietButton } from "../core/dom.js";
import { setOptions } from "../core/form.js";
import { format } from "../core/format.js";
import { canonical } from "./parts.js";

const COPY = "copy"; // the choice that stands for a copy whose saved section is gone

export class SavedSections {
  #list = null; // null until it has been fetched
  #inputs = new Map(); // id → {revision, input}
  #views = new WeakMap(); // a track → its elements
  #unreachable = false;

  constructor(calculator) {
    this.calculator = calculator;
    // Sections are edited in another tab, or before coming back to this page.
    for (const event of ["focus", "pageshow", "online"]) addEventListener(event, () => this.refresh());
  }

  get #tracks() {
    return this.calculator.data?.tracks.filter((track) => track.emission_source === "section") ?? [];
  }

  picker(track) {
    const id = `section-${this.calculator.data.tracks.indexOf(track)}`;
    const select = h("select", { id, onchange: ({ target }) => this.#copy(track, target.value) });
    const view = { select, state: h("div", { class: "section-state" }) };
    this.#views.set(track, view);
    for (const key of ["section", "section_id", "section_name"]) this.calculator.form.attach(track, key, select);
    this.#showTrack(track);
    return [
      h("div", { class: "field" }, h("label", { for: id }, gettext("Saved sonRAIL section")), select),
      view.state,
    ];
  }

  async refresh() {
    if (this.#tracks.length) {
      try {
        const list = await api("GET", "saved/?calculator=section");
        const used = list.filter(({ id }) => this.#tracks.some((track) => track.section_id === id));
        await Promise.all(
          used
            .filter(({ id, revision }) => this.#inputs.get(id)?.revision !== revision)
            .map(({ id }) => this.#fetch(id)),
        );
        [this.#list, this.#unreachable] = [list, false];
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        this.#unreachable = true;
      }
    }
    this.#show();
  }

  async #fetch(id) {
    const saved = await api("GET", `saved/${id}/`);
    this.#inputs.set(id, { revision: saved.revision, input: canonical(saved.input) });
    return saved;
  }

  #copy = reporting(async (track, id) => {
    const view = this.#views.get(track);
    view.wanted = id;
    try {
      if (!id || id === COPY) return;
      const { name, input } = await this.#fetch(id);
      if (view.wanted !== id) return;
      Object.assign(track, { section: input, section_id: id, section_name: name });
      this.calculator.changed();
    } finally {
      if (view.wanted === id) this.#show();
    }
  });

  #saved(track) {
    return this.#list?.find(({ id }) => id === track.section_id);
  }

  #outdated(track) {
    const [saved, now] = [this.#saved(track), this.#inputs.get(track.section_id)];
    if (!saved || !now || !track.section || now.input === canonical(track.section)) return null;
    const values = { number: this.calculator.data.tracks.indexOf(track) + 1, name: saved.name };
    const text = gettext(
      "Track {number}: the saved section “{name}” has changed since it was copied. The result still uses the old copy.",
    );
    const update = quietButton(gettext("Update the copy"), async () => {
      await this.#copy(track, saved.id);
      this.calculator.form.controlOf(track, "section")?.focus({ preventScroll: true });
    });
    return h("p", { class: "notice warning" }, format(text, values), " ", update);
  }

  #show() {
    for (const track of this.#tracks) this.#showTrack(track);
    fill(
      byId("outdated"),
      this.#tracks.map((track) => this.#outdated(track)),
    );
  }

  #showTrack(track) {
    const { select, state } = this.#views.get(track);
    const saved = track.section && this.#saved(track);
    const copy = format(gettext("Copy of “{name}”"), { name: track.section_name || gettext("Section") });
    const first = saved ? [] : [track.section ? [COPY, copy] : ["", gettext("Choose a section…")]];
    const options = [...first, ...(this.#list ?? []).map(({ id, name }) => [id, name])];
    const value = saved ? saved.id : first[0][0];
    // Refilling would close the list while it is open.
    if (select.state !== JSON.stringify(options)) setOptions(select, options, value).state = JSON.stringify(options);
    select.value = value;
    const hint = (...content) => h("p", { class: "hint" }, content);
    const link = (query, label) => h("a", { href: `/section/${query}`, target: "_blank" }, label);
    const note = () => {
      if (this.#unreachable) return hint(gettext("The saved sections could not be checked for changes."));
      if (saved) return hint(link(`?saved=${saved.id}`, gettext("Open the section")));
      if (this.#list && track.section)
        return hint(gettext("This section is not among your saved ones. The copy still counts."));
      return (
        this.#list?.length === 0 &&
        hint(gettext("You have no saved sections yet."), " ", link("", gettext("Open the page Section")))
      );
    };
    fill(state, this.#outdated(track) ?? note());
  }
}
