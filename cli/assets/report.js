// Shows the findings that pass the filters, a batch at a time. Text is only ever set as text.
"use strict";

const BATCH = 100;
// Some two thousand sheets. With many more, a browser stops answering.
const MOST_PRINTED = 5000;
const byId = (id) => document.getElementById(id);
const { files, sections, rules, findings } = JSON.parse(byId("data").textContent);
const sectionOf = (finding) => rules[finding.group].section;
// A finding on a schema has that file's name, and any other the number of its data file.
const fileOf = (finding) => files[finding.file] ?? finding.file;
let chosenGroup = null;
let matching = [];
let shownCount = 0;
let shownBeforePrinting = null;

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

// The nodes for a message, with what it has between backticks set as code.
function prose(text) {
  return text.split("`").map((piece, at) => (at % 2 === 1 ? element("code", "", piece) : piece));
}

function atFault(finding, records) {
  const count = finding.atFault.length;
  const others = finding.atFault.slice(finding.records.length).map((name) => `#${name}`);
  const rest = others.length > 0 ? [element("p", "", `And ${others.length} more: ${others.join(", ")}`)] : [];
  const made = folded(`Instances at fault: ${count}`, ...records, ...rest);
  made.open = count <= 3;
  return made;
}

function article(finding) {
  const { severity, code, rule, remark, erratum, stated } = rules[finding.group];
  const records = finding.records.flatMap((each) => record(each, finding.attribute));
  const notes = [...finding.notes, erratum].filter(Boolean);
  const made = element(
    "article",
    "",
    element("h4", "", element("span", severity, `${severity}[${code}]`), " ", ...prose(finding.message)),
    element("p", "place", finding.line ? `${fileOf(finding)}, line ${finding.line}` : fileOf(finding)),
    ...finding.causes.map((cause) => element("p", "cause", ...prose(cause))),
    ...(finding.atFault.length > 0 ? [atFault(finding, records)] : records),
    element("ul", "", ...notes.map((note) => element("li", "", ...prose(note)))),
  );
  if (remark) {
    made.append(element("p", "", `The schema remarks: ${remark}`));
  }
  if (rule) {
    made.append(folded(stated ? `The rule, from ${stated}` : "The rule", element("pre", "", rule)));
  }
  return made;
}

// Adds findings to the list until it has `count`, each section under its title.
function showUpTo(count) {
  const list = byId("findings");
  for (; shownCount < Math.min(count, matching.length); shownCount++) {
    const section = sectionOf(matching[shownCount]);
    if (shownCount === 0 || sectionOf(matching[shownCount - 1]) !== section) {
      list.append(element("h3", "", sections[section]));
    }
    list.append(article(matching[shownCount]));
  }
  const [noun, verb] = matching.length === 1 ? ["finding", "passes"] : ["findings", "pass"];
  const filtered = matching.length < findings.length ? ` ${verb} the filters, of ${findings.length}` : "";
  const partly = shownCount < matching.length ? `; the first ${shownCount} are shown` : "";
  byId("status").textContent = `${matching.length} ${noun}${filtered}${partly}`;
  byId("more").hidden = shownCount === matching.length;
}

function showAnew(count) {
  byId("findings").replaceChildren();
  shownCount = 0;
  showUpTo(count);
}

function searchText(finding) {
  const { severity, code, constraint } = rules[finding.group];
  const { message, causes, notes, records } = finding;
  const names = finding.atFault.map((name) => `#${name}`);
  const parts = [severity, code, constraint, message, fileOf(finding), causes, notes, names];
  finding.text = [...parts, records.map((each) => each.slice(1))].join(" ").toLowerCase();
  return finding.text;
}

// An instance's name must stand whole: #60 is not the start of #600.
function matcher(word) {
  if (!/^#\d+$/.test(word)) {
    return (text) => text.includes(word);
  }
  const whole = new RegExp(`${word}(?!\\d)`);
  return (text) => whole.test(text);
}

function filter() {
  const matchers = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean).map(matcher);
  const severity = byId("severity").value;
  const file = byId("file").value;
  matching = findings.filter(
    (finding) =>
      (chosenGroup === null || finding.group === chosenGroup) &&
      (severity === "" || rules[finding.group].severity === severity) &&
      (file === "" || finding.file === Number(file)) &&
      matchers.every((matches) => matches(finding.text ?? searchText(finding))),
  );
  for (const row of document.querySelectorAll("#rules tr")) {
    row.classList.toggle("chosen", Number(row.dataset.group) === chosenGroup);
  }
  for (const row of byId("files").tBodies[0].rows) {
    row.classList.toggle("chosen", row.dataset.file === file);
  }
  showAnew(BATCH);
}

byId("rules").addEventListener("click", (event) => {
  const row = event.target.closest("tr");
  if (row) {
    chosenGroup = Number(row.dataset.group) === chosenGroup ? null : Number(row.dataset.group);
    filter();
  }
});
byId("files").tBodies[0].addEventListener("click", (event) => {
  const { file } = event.target.closest("tr").dataset;
  byId("file").value = file === byId("file").value ? "" : file;
  filter();
});
byId("clear").addEventListener("click", () => {
  chosenGroup = null;
  byId("search").value = byId("severity").value = byId("file").value = "";
  filter();
});
byId("search").addEventListener("input", filter);
byId("severity").addEventListener("change", filter);
byId("file").addEventListener("change", filter);
byId("more").addEventListener("click", () => showUpTo(shownCount + BATCH));

// Paper has no button for more, and nothing to unfold.
window.addEventListener("beforeprint", () => {
  shownBeforePrinting ??= shownCount;
  showUpTo(MOST_PRINTED);
  for (const details of document.querySelectorAll("details")) {
    details.open = true;
  }
  if (shownCount < matching.length) {
    byId("status").append(`, and the other ${matching.length - shownCount} are left out: filter to print those`);
  }
});
window.addEventListener("afterprint", () => {
  showAnew(shownBeforePrinting ?? BATCH);
  shownBeforePrinting = null;
});

files.forEach((name, position) => {
  const option = element("option", "", name);
  option.value = position;
  byId("file").append(option);
});
findings.sort((a, b) => sectionOf(a) - sectionOf(b));
filter();
