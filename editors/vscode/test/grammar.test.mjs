import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import test from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("../syntaxes/express.tmLanguage.json")),
}).loadGrammar("source.express");

// Each piece of the text that is not blank, with its innermost scope.
function pieces(text) {
  const found = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const { startIndex, endIndex, scopes } of tokens) {
      found.push([line.slice(startIndex, endIndex).trim(), scopes.at(-1).replace(".express", "")]);
    }
  }
  return found.filter(([piece]) => piece);
}

test("each kind of token has its scope", () => {
  for (const [text, piece, scope] of [
    ["entity Part;", "Part", "entity.name.type"],
    ["FUNCTION weigh(x : REAL)", "weigh", "entity.name.function"],
    ["end_entity;", "end_entity", "storage.type"],
    ["a := 1.5E-3", "1.5E-3", "constant.numeric"],
    ["a := %0101", "%0101", "constant.numeric"],
    ["SIZEOF (a)", "SIZEOF", "support.function"],
    ["length : wr1_type", "length : wr1_type", "source"],
    ["'it''s -- (* x' + b", "+", "keyword.operator"],
    ["'' + b", "+", "keyword.operator"],
    ["(* a (* b *)\nTYPE *) SELF", "TYPE", "comment.block"],
    ["(* a (* b *) -- ' *) SELF", "SELF", "variable.language"],
    ['(*"shop.part" A part. *)', '"shop.part"', "entity.name.tag"],
    ["-- (* open\nTRUE", "TRUE", "constant.language"],
    ["QUERY(x <* y | z)", "<*", "keyword.operator"],
  ]) {
    assert.equal(pieces(text).find(([own]) => own === piece)?.[1], scope, text);
  }
});

test("every keyword of the parser has a colour", () => {
  const listed = read("../../../express-parser/src/syntax/token.rs").match(/keywords \{\n([^}]*)\}/)[1];
  const keywords = [...listed.matchAll(/"(\w+)"/g)].map((match) => match[1]);
  assert.ok(keywords.length > 70);
  assert.deepEqual(keywords.filter((word) => pieces(word)[0][1] === "source"), []);
});
