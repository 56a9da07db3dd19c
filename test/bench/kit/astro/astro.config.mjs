// This folder is copied into the bare blog, and builds its posts into out-astro.
export default {
  outDir: '../out-astro',
  cacheDir: '.astro/cache',
  compressHTML: false,
  markdown: { syntaxHighlight: false, smartypants: false },
  experimental: { incrementalBuild: true },
};
