// The questions that the service has made. None of their answers is chosen in advance.
import { capitalised, fill, h } from "../dom.js";
import { highlight, select } from "../selection.js";
import { detailSections } from "../slots.js";
import { current, on, set } from "../store.js";
import { Mistyped, field } from "./fields.js";
import { openLoads } from "./loads.js";
import { changes, form, saveProject } from "./saving.js";
import { openEntry } from "./sheet.js";

export const questionList = h("div.questions");
// By id, so that what is being typed outlives new results.
const cards = new Map();

function show() {
  const questions = current("questions") ?? [], ids = new Set(questions.map(({ id }) => id));
  for (const [id, card] of cards) {
    if (ids.has(id)) continue;
    if (card.node.open) highlight([]);
    card.node.remove();
    cards.delete(id);
  }
  questions.forEach((question, index) => {
    if (!cards.has(question.id)) cards.set(question.id, newCard());
    const card = cards.get(question.id);
    card.question = question;
    fill(card.heading, h("b", question.title), h("div.muted", `Asked for ${question.unlocks}`));
    if (questionList.children[index] !== card.node) questionList.insertBefore(card.node, questionList.children[index] ?? null);
  });
}

function newCard() {
  const card = { heading: h("summary"), body: h("div") };
  card.node = h("details.card.question", { name: "question", ontoggle: () => toggled(card) }, card.heading, card.body);
  return card;
}

function toggled(card) {
  if (card.node.open) card.node.classList.remove("answered");
  if (card.node.open) highlight(card.question.ids, { zoom: true });
  else if (!questionList.querySelector(".question[open]")) highlight([]);
  fillCard(card);
}

function fillCard(card) {
  const { question } = card;
  card.isFilled = card.node.open && Boolean(current("setup")?.schema);
  if (!card.node.open) return fill(card.body);
  const done = () => ((card.node.open = false), card.node.classList.add("answered"));
  fill(
    card.body,
    question.sideView && h("img", { src: `setup/side-view?${new URLSearchParams({ anchor: question.sideView })}`, alt: "Its side view" }),
    question.form && h("p", capitalised(question.form)),
    question.about && h(question.form ? "p.notice" : "p", capitalised(question.about)),
    h("p", h("button.link", { onclick: () => select(question.example, { zoom: true }) }, "Show one in 3D")),
    !card.isFilled && h("p.muted", current("setup")?.error ?? "Reading the project file…"),
    card.isFilled && question.groups.length > 0 && h("button.primary", { onclick: () => openLoads() }, "Type or drop loads"),
    card.isFilled && question.answers.length > 0 && answerForm(question, done),
    h("details.why", h("summary.muted", "Why castin asks"), h("p.muted", capitalised(question.reason))),
  );
}

/** Fields for the answer's keys, with what the file says of them already. */
function fieldsOf({ table, keys, entry }) {
  const { schema, project } = current("setup"), whole = schema.properties[table], values = project.values?.[table];
  const isIt = (one) => Object.entries(entry).every(([key, value]) => JSON.stringify(one[key] ?? null) === JSON.stringify(value));
  const present = (entry ? values?.find?.(isIt) : values) ?? {};
  const before = Object.fromEntries(keys.filter((key) => key in present).map((key) => [key, present[key]]));
  const of = whole.items?.anyOf?.find((one) => one.title === present.kind) ?? whole.items ?? whole;
  // A default is what castin has assumed so far, and no answer.
  const properties = Object.fromEntries(keys.map((key) => [key, { ...of.properties?.[key], default: "" }]));
  return { before, ...field({ properties }, before) };
}

function answerForm(question, done) {
  const { answers, scopes } = question, isOnly = answers.length === 1 && !answers[0].title;
  let chosen = isOnly ? answers[0] : null, fields = isOnly ? fieldsOf(chosen) : null;
  const slot = h("div.asked", fields?.node);
  function choose(answer, event) {
    chosen = answer;
    fields = fieldsOf(answer);
    event.target.parentElement.after(fill(slot, fields.node));
    if (answer.newProduct) describeProduct(answer, done);
  }
  const radios = answers.map((answer) => h("label.answer", h("input", { type: "radio", name: "answer", onclick: (event) => choose(answer, event) }), answer.title));
  // Each with the names of its entries. Taken for the whole project unasked, an answer could let others pass.
  const ranges = [
    ["the whole project", []],
    ...(scopes.length > 1 ? [[`the ${scopes.length} names below`, scopes.map(({ name }) => name)]] : []),
    ...scopes.map(({ name, count }) => [`${name} (${count} waiting)`, [name]]),
  ];
  const scope = h(
    "select",
    { "aria-label": "It holds for" },
    h("option", { value: "" }, "Choose…"),
    ranges.map(([title], index) => h("option", { value: index }, title)),
  );
  async function save() {
    if (!chosen) throw new Mistyped("choose an answer first");
    if (chosen.newProduct) throw new Mistyped("describe the product in its form, and save that");
    const given = fields.read();
    if (chosen.keys.length && !given) throw new Mistyped("give your answer first", fields.node.firstChild);
    if (scopes.length && !scope.value) throw new Mistyped("choose the elements that it holds for", scope);
    const names = ranges[scope.value]?.[1] ?? [];
    const { table, entry } = chosen, values = { ...chosen.values, ...changes(fields.before, given), ...((names.length || entry) && given) };
    if (!Object.keys(values).length) throw new Mistyped("the project file says so already, and that does not settle it");
    const forSome = names.map((name) => ({ table: "element", entry: { name }, values: { [table]: values } }));
    await saveProject(names.length ? forSome : [{ table, entry, values }], slot);
  }
  return form([isOnly ? slot : radios, scopes.length > 0 && h("label.scope", "It holds for ", scope)], save, { done });
}

function describeProduct({ table, entry, values }, done) {
  openEntry("product", undefined, { more: ({ name }) => [{ table, entry, values: { ...values, product: name ?? "" } }], done });
}

/** Below a verdict: the questions that it waits for. */
function waitsFor(_, { anchor, element }) {
  const own = [...cards.values()].filter(({ question }) => question.waiting.includes(anchor || element) || question.ids.includes(anchor));
  function go({ node }) {
    set("tab", "setup");
    node.open = true;
    node.scrollIntoView();
  }
  const links = own.map((card) => h("div", h("button.link", { onclick: () => go(card) }, card.question.title)));
  return own.length ? h("div.card.waits", h("h3", "To have it checked, answer"), links) : null;
}
detailSections.push(waitsFor);

on("questions", show);
on("setup", () => cards.forEach((card) => card.node.open && !card.isFilled && fillCard(card)));
// What is still asked after the check needs another answer.
on("state", ({ activity, behind }) => activity || behind || cards.forEach((card) => card.node.classList.remove("answered")));
on("tab", (name) => name === "setup" || cards.forEach((card) => (card.node.open = false)));
