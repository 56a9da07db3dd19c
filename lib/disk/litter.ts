/** What version control, editors and file managers leave among people's files. */
export const LITTER =
  /^(\.git|\.hg|\.svn|\.brocsmith(keep|-pending\.json)?|\.DS_Store|Thumbs\.db|[dD]esktop\.ini|\._.*|\.#.*|#.*#|\..*\.sw[a-px]|\.~lock\..*#|\.goutputstream-.*|.*~|.*\.crswap|.*___jb_(tmp|old|bak)___)$/s;

/** Secrets, the folders of editors and note apps, and backup copies, which may hold a draft's whole text. */
const PRIVATE = new RegExp(
  [
    String.raw`\.env(rc|[._-].*)?|.+\.env|\.dev\.vars|\.npmrc|\.netrc`,
    String.raw`\.(vscode|vs|idea|fleet|zed|nova|cursor|history|obsidian|logseq|foam|zk|stversions|stfolder|trash(es|-\d+)?)`,
    String.raw`.+\.(orig|bak|backup|bkp|old|rej|save)(\.?\d+)?|.+\.sync-conflict-.+|.+ \(.*conflicted copy.*\).*|~\$.+`,
    // Copies of pages that keep their extension, as those of `git mergetool` do.
    String.raw`.+_(backup|base|local|remote)_\d{5,}\.(md|markdown|html?)|.+\.(orig|bak)\.(md|markdown|html?)`,
  ]
    .map((names) => `^(?:${names})$`)
    .join('|'),
  'is',
);

/** The hidden names that web servers and hosts look for. */
const FOR_HOSTS = /^\.(well-known|htaccess|nojekyll|domains|assetsignore)$/;

/** Whether a source leaves out a file or folder of this name, unless it is asked for it. */
export const isLeftOut = (name: string, dotfiles: boolean): boolean =>
  PRIVATE.test(name) || (!dotfiles && name.startsWith('.') && !FOR_HOSTS.test(name));
