/** What `init --deploy` adds to a project. */
import { BuildError } from '../../errors/build-error.js';

/** An expression that GitHub fills in. */
const filled = (expression: string): string => `\${{ ${expression} }}`;

const PAGES = `# Publishes the site with GitHub Pages. In the repository's settings, under Pages, choose "GitHub Actions" as the source.
name: Publish

on:
  push:
    branches: [main, master]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v5
        with:
          # The whole history, for the dates that pages take from git.
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          package-manager-cache: false
      - id: pages
        uses: actions/configure-pages@v5
      - name: Install
        run: |
          if [ -f pnpm-lock.yaml ]; then corepack pnpm install --frozen-lockfile
          elif [ -f yarn.lock ]; then YARN_NODE_LINKER=node-modules corepack yarn install --frozen-lockfile
          elif [ -f package-lock.json ]; then npm ci
          else npm install
          fi
      # A saved cache never changes, so each run saves its own and starts from the latest.
      - uses: actions/cache@v5
        with:
          path: .brocsmith/cache
          key: brocsmith-${filled('github.run_id')}
          restore-keys: brocsmith-
      - run: npx --no brocsmith build
        env:
          # The Brocfile takes the site's address from here, with the repository's name as its sub-path if it has one.
          SITE_URL: ${filled('steps.pages.outputs.base_url')}/
      - uses: actions/upload-pages-artifact@v5
        with:
          path: dist
          include-hidden-files: true

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${filled('steps.deployment.outputs.page_url')}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
`;

/** The path and the text of the workflow that publishes on `host`. It gives the Brocfile the address as `SITE_URL`. */
export function workflowFor(host: string): [path: string, text: string] {
  if (host === 'github') return ['.github/workflows/pages.yml', PAGES];
  throw new BuildError(`--deploy takes github, not "${host}". Other hosts need no workflow: see docs/deploying.md.`);
}
