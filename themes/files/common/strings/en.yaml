# The words in the layouts, as in {{t "blog.older"}}. A language that lacks one falls back on the site's first.
dateFormat: D MMMM YYYY
nav:
  skip: Skip to the content
  main: Main
  footer: More
  feed: RSS feed
  edit: Edit this page
  home: Home
  notFound: There is no page at this address.
# The titles of the pages that come with the theme.
titles:
  posts: Posts
  404: Page not found
  search: Search
  search-results: Search
  tags: Tags
  archive: Archive
status:
  draft: Draft
  scheduled: Scheduled
  expired: Expired
docs:
  contents: Contents
  menu: Menu
  dark: Dark theme
  onThisPage: On this page
  breadcrumbs: Breadcrumbs
  pages: Previous and next page
  previous: Previous
  next: Next
  copy: Copy
  copied: Copied
blog:
  by: by
  written:
    one: One post
    other: "{count} posts"
  related: Related posts
  undated: Without a date
  tags: Tags
  tagged:
    one: One post has this tag.
    other: "{count} posts have this tag."
  empty: Nothing here yet.
  pages: Pages
  page: Page {number}
  newer: Newer
  older: Older
  more: More posts
  minutes: "{count} min read"
# The titles of boxes such as "> [!NOTE]", and what a screen reader says of footnotes.
markdown:
  note: Note
  tip: Tip
  important: Important
  warning: Warning
  caution: Caution
  info: Info
  danger: Danger
  details: Details
  tab: Tab
  footnote: Footnote
  footnotes: Footnotes
  backToText: Back to reference
  taskDone: Done
  taskOpen: Not done
search:
  label: Search
