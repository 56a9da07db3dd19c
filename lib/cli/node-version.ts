/** Runs before all else and imports nothing, so that a Node which cannot load the rest can still say why. */

/** The message for a version outside `engines` in package.json, which names those whose `require` loads an ES module. */
export function faultOfNode(version: string): string | undefined {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)) return undefined;
  return `brocsmith needs Node 20.19 or a later 20, or Node 22.12 or later. This is Node ${version}.`;
}
