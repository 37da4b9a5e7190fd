// The tabs of the left column. `set("tab", name)` opens one.
import { byId } from "./dom.js";
import { on, set } from "./store.js";

const tabs = document.querySelectorAll("#side > nav [data-tab]");
for (const tab of tabs) tab.onclick = () => set("tab", tab.dataset.tab);

on("tab", (name) => {
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab.dataset.tab === name);
    byId(tab.dataset.tab).hidden = tab.dataset.tab !== name;
  }
});
set("tab", "findings");
