// Starts `expressc lsp` for EXPRESS documents.

import { execFile } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { findProgram } from "./program";

let client: LanguageClient | undefined;
// Restarts wait for each other, so that no server is left behind.
let latest: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("expressc.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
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
  const setting = settings.get<string>("path") || "expressc";
  let command: string;
  try {
    command = findProgram(setting, {
      isWindows: process.platform === "win32",
      searchPath: process.env.PATH ?? "",
      workspaceFolders: (vscode.workspace.workspaceFolders ?? []).map(
        (folder: vscode.WorkspaceFolder): string => folder.uri.fsPath,
      ),
      isTrusted: vscode.workspace.isTrusted,
      isProgram,
    });
    await promisify(execFile)(command, ["--version"]);
  } catch (error: unknown) {
    void sayMissing(setting, error instanceof Error ? error.message : String(error));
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

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

async function sayMissing(command: string, why: string): Promise<void> {
  const message =
    `Cannot run \`${command}\`: ${why}. So EXPRESS files get colours only. ` +
    "Install it with `cargo install --path cli` in a clone of expressc, or set `expressc.path`.";
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "expressc.path");
  }
}
