// Shows the findings that pass the filters, a batch at a time. Text is only ever set as text.
"use strict";

const BATCH = 100;
const byId = (id) => document.getElementById(id);
const { rules, findings } = JSON.parse(byId("data").textContent);
let chosenGroup = null;
let matching = [];

function element(tag, className, ...content) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

function folded(title, ...content) {
  return element("details", "", element("summary", "", title), ...content);
}

function record([line, text, values], attribute) {
  const rows = values.map(([name, value]) =>
    element("tr", name === attribute ? "chosen" : "", element("th", "", name), element("td", "", value)),
  );
  const title = line ? `Values of the record on line ${line}` : "Values";
  const table = rows.length > 0 ? [folded(title, element("table", "", ...rows))] : [];
  return [element("pre", "", text), ...table];
}

function article(finding) {
  const { severity, code, rule, remark, stated } = rules[finding.group];
  const records = finding.records.flatMap((each) => record(each, finding.attribute));
  const made = element(
    "article",
    "",
    element("h3", "", element("span", severity, `${severity}[${code}]`), ` ${finding.message}`),
    element("p", "place", finding.atFault ? finding.file : `${finding.file}, line ${finding.line}`),
  );
  if (finding.atFault) {
    const shown = finding.atFault > finding.records.length ? `, the first ${finding.records.length} shown` : "";
    made.append(folded(`Instances at fault: ${finding.atFault}${shown}`, ...records));
    made.lastChild.open = finding.atFault <= 3;
  } else {
    made.append(...records);
  }
  const notes = [...finding.notes, finding.help].filter(Boolean);
  made.append(element("ul", "", ...notes.map((note) => element("li", "", note))));
  if (rule) {
    const title = stated ? `The rule, from ${stated.file}, line ${stated.line}` : "The rule";
    made.append(folded(title, element("pre", "", rule), element("p", "", remark ?? "")));
  }
  return made;
}

function showMore() {
  const list = byId("findings");
  const shown = list.childElementCount;
  list.append(...matching.slice(shown, shown + BATCH).map(article));
  byId("more").hidden = list.childElementCount === matching.length;
  byId("status").textContent = `${matching.length} of ${findings.length} findings`;
}

function searchText(finding) {
  const { message, file, notes, records } = finding;
  finding.text ??= [message, file, notes, records.map((each) => each.slice(1))].join(" ").toLowerCase();
  return finding.text;
}

function filter() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const severity = byId("severity").value;
  matching = findings.filter(
    (finding) =>
      (chosenGroup === null || finding.group === chosenGroup) &&
      (severity === "" || rules[finding.group].severity === severity) &&
      words.every((word) => searchText(finding).includes(word)),
  );
  for (const row of byId("rules").tBodies[0].rows) {
    row.classList.toggle("chosen", Number(row.dataset.group) === chosenGroup);
  }
  byId("findings").replaceChildren();
  showMore();
}

byId("rules").tBodies[0].addEventListener("click", (event) => {
  const group = Number(event.target.closest("tr").dataset.group);
  chosenGroup = group === chosenGroup ? null : group;
  filter();
});
byId("clear").addEventListener("click", () => {
  chosenGroup = null;
  byId("search").value = byId("severity").value = "";
  filter();
});
byId("search").addEventListener("input", filter);
byId("severity").addEventListener("change", filter);
byId("more").addEventListener("click", showMore);
filter();
