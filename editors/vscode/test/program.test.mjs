import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { transformSync } from "esbuild";

const source = readFileSync(new URL("../src/program.ts", import.meta.url), "utf8");
const { code } = transformSync(source, { loader: "ts", format: "esm" });
const { findProgram } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

const windows = (files, more) => ({
  isWindows: true,
  searchPath: '.;;C:\\work\\bin;"C:\\tools"',
  workspaceFolders: ["C:\\work"],
  isTrusted: false,
  isProgram: (file) => files.includes(file),
  ...more,
});

const unix = (more) => ({
  isWindows: false,
  searchPath: "/usr/bin",
  workspaceFolders: ["/work"],
  isTrusted: true,
  isProgram: () => true,
  ...more,
});

test("a bare name is never found in a workspace that is not trusted", () => {
  const planted = ["expressc.exe", "C:\\work\\expressc.exe", "C:\\work\\bin\\expressc.exe"];
  assert.throws(() => findProgram("expressc", windows(planted)), /not trusted/);
  const installed = "C:\\tools\\expressc.exe";
  assert.equal(findProgram("expressc", windows([...planted, installed])), installed);
  assert.equal(findProgram("expressc", windows(planted, { isTrusted: true })), planted[2]);
  assert.throws(() => findProgram("expressc", windows([])), /not found/);
});

test("a path from the workspace needs trust", () => {
  for (const setting of ["target/expressc", "${workspaceFolder}/target/expressc", "/work/target/expressc"]) {
    assert.equal(findProgram(setting, unix()), "/work/target/expressc");
    assert.throws(() => findProgram(setting, unix({ isTrusted: false })), /trusted/);
  }
  assert.equal(findProgram("/workshop/expressc", unix({ isTrusted: false })), "/workshop/expressc");
  assert.throws(() => findProgram("./expressc", unix({ workspaceFolders: [] })), /no folder/);
});

test("the package has the project's licences", () => {
  const read = (name) => readFileSync(new URL(name, import.meta.url), "utf8");
  const { files } = JSON.parse(read("../package.json"));
  for (const name of ["LICENSE-MIT", "LICENSE-APACHE"]) {
    assert.ok(files.includes(name));
    assert.equal(read(`../${name}`), read(`../../../${name}`));
  }
});
