/** Pages in a markup for which there is no node. */
export const OTHER_MARKUP = '**/*.{mdoc,mdown,mdwn,mkd,mkdn,rmd,qmd,adoc,asciidoc,rst,textile}';
