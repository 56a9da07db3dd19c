/** What version control, editors and file managers leave among people's files. */
export const LITTER =
  /^(\.git|\.hg|\.svn|\.brocsmith|\.DS_Store|Thumbs\.db|[dD]esktop\.ini|\._.*|\.#.*|#.*#|\..*\.sw[a-px]|\.~lock\..*#|\.goutputstream-.*|.*~|.*\.crswap|.*___jb_(tmp|old|bak)___)$/s;
