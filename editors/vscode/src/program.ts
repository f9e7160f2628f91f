// Finds the program to run, as an absolute path.
//
// A bare name is never left to the system to find: Windows looks in the working folder first, and the
// server's working folder is the workspace, which could then supply the program.

import * as path from "node:path";

export interface Surroundings {
  isWindows: boolean;
  /** The variable PATH. */
  searchPath: string;
  workspaceFolders: string[];
  isTrusted: boolean;
  isProgram: (file: string) => boolean;
}

const WORKSPACE_FOLDER = "${workspaceFolder}";

/** Throws an error that says why there is none. */
export function findProgram(setting: string, around: Surroundings): string {
  const paths = around.isWindows ? path.win32 : path.posix;
  const isInWorkspace = (file: string): boolean =>
    around.workspaceFolders.some((folder: string): boolean => {
      const relative = paths.relative(folder, file);
      return relative.split(paths.sep)[0] !== ".." && !paths.isAbsolute(relative);
    });
  const found = places(setting, around, paths)
    .map((file: string): string => (around.isWindows && paths.extname(file) === "" ? `${file}.exe` : file))
    .filter(around.isProgram);
  const allowed = found.find((file: string): boolean => around.isTrusted || !isInWorkspace(file));
  if (allowed === undefined) {
    throw new Error(found.length > 0 ? "it is in a workspace that is not trusted" : "it was not found");
  }
  return allowed;
}

/** Where the setting says to look, in order. */
function places(setting: string, around: Surroundings, paths: path.PlatformPath): string[] {
  const namesWorkspace = setting.includes(WORKSPACE_FOLDER);
  if (!namesWorkspace && paths.isAbsolute(setting)) {
    return [paths.normalize(setting)];
  }
  if (!namesWorkspace && paths.basename(setting) === setting) {
    // An empty or a relative entry of PATH would mean the working folder.
    const folders = around.searchPath.split(paths.delimiter).map((it: string): string => it.replaceAll('"', ""));
    return folders.filter(paths.isAbsolute).map((folder: string): string => paths.join(folder, setting));
  }
  if (!around.isTrusted) {
    throw new Error("a path from the workspace needs a workspace that is trusted");
  }
  if (around.workspaceFolders.length === 0) {
    throw new Error("no folder is open for the path to start from");
  }
  const first = around.workspaceFolders[0];
  return [paths.resolve(first, setting.split(WORKSPACE_FOLDER).join(first))];
}
