// Starts `expressc lsp` for EXPRESS documents.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
// Restarts wait for each other, so that no server is left behind.
let latest: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("expressc.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change: vscode.ConfigurationChangeEvent): void => {
      if (change.affectsConfiguration("expressc")) {
        void restart();
      }
    }),
  );
  return restart();
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  if (running?.needsStop()) {
    await running.dispose();
  }
}

function restart(): Promise<void> {
  latest = latest.then(deactivate, deactivate).then(start);
  return latest;
}

async function start(): Promise<void> {
  const settings = vscode.workspace.getConfiguration("expressc");
  const command = settings.get<string>("path") || "expressc";
  try {
    await promisify(execFile)(command, ["--version"]);
  } catch {
    void sayMissing(command);
    return;
  }
  client = new LanguageClient(
    "expressc",
    "EXPRESS",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { language: "express", scheme: "file" },
        { language: "express", scheme: "untitled" },
      ],
      initializationOptions: { importFolders: settings.get<string[]>("importFolders") },
      // For superscripts in remarks. The server escapes all HTML that a schema holds.
      markdown: { supportHtml: true },
    },
  );
  await client.start();
}

async function sayMissing(command: string): Promise<void> {
  const message =
    `Cannot run \`${command}\`, so EXPRESS files get colours only. ` +
    "Install it with `cargo install --path cli` in a clone of expressc, or set `expressc.path`.";
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "expressc.path");
  }
}
