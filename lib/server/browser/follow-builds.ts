type News = import('../../watch/news.js').News;

/** Keeps the page up to date with the server's builds. */
function followBuilds(): void {
  const RECONNECT = 500;
  const ASKS_PER_TRY = 60;
  const SCROLL = 'brocsmith-scroll';
  const SHEETS = 'link[rel~="stylesheet" i]';
  const LINKS = `${SHEETS}, link[rel~="icon" i], link[rel~="manifest" i]`;
  const script = document.currentScript as HTMLScriptElement;
  const page = { version: script.dataset.version ?? '', answer: script.dataset.answer ?? '', path: location.pathname };
  const channel = script.src.replace(/\.js$/, '');
  const hasSocket = script.dataset.asks === undefined;
  script.remove();

  const pathOf = (address: string): string => {
    try {
      const { origin, pathname } = new URL(address, document.baseURI);
      if (origin !== location.origin) return '';
      return decodeURIComponent(pathname.replace(/%(?![\da-f]{2})/gi, '%25')).replace(/\/$/, '/index.html');
    } catch {
      return '';
    }
  };

  let leaving = false;
  const reload = (): void => {
    if (leaving) return;
    // The user may refuse to leave, and then later builds must be able to ask again.
    leaving = true;
    setTimeout(() => {
      leaving = false;
    }, 1000);
    try {
      sessionStorage.setItem(SCROLL, JSON.stringify([location.href, scrollX, scrollY]));
    } catch {
      // Without storage, the browser's own memory of the position has to do.
    }
    location.reload();
  };

  const restoreScroll = (): void => {
    try {
      const [href, left, top] = JSON.parse(sessionStorage.getItem(SCROLL) ?? '[]');
      sessionStorage.removeItem(SCROLL);
      if (href === location.href) scrollTo({ left, top, behavior: 'instant' });
    } catch {
      // As above.
    }
  };

  /** The old sheet stays until the new one has loaded, so the page is never without style. */
  const replaced = new WeakSet<Element>();
  const swap = (link: HTMLLinkElement): void => {
    const next = link.cloneNode() as HTMLLinkElement;
    const url = new URL(link.href);
    url.searchParams.set('brocsmith', page.version);
    next.href = url.href;
    next.removeAttribute('integrity');
    for (const end of ['load', 'error']) next.addEventListener(end, () => link.remove());
    replaced.add(link);
    link.after(next);
  };

  const refresh = (paths: string[]): void => {
    const sheets = [...document.querySelectorAll<HTMLLinkElement>(SHEETS)].filter(
      (link) => pathOf(link.href) !== '' && !replaced.has(link),
    );
    const importsOf = (sheet: CSSStyleSheet | null): string[] => {
      try {
        return [...(sheet?.cssRules ?? [])].flatMap((rule) =>
          rule instanceof CSSImportRule
            ? [pathOf(new URL(rule.href, sheet?.href ?? undefined).href), ...importsOf(rule.styleSheet)]
            : [],
        );
      } catch {
        // The rules of a sheet from another site cannot be read.
        return [];
      }
    };
    const holders = paths.map((path) =>
      sheets.filter((link) => pathOf(link.href) === path || importsOf(link.sheet).includes(path)),
    );
    if (holders.some((links) => links.length === 0)) reload();
    else for (const link of new Set(holders.flat())) swap(link);
  };

  const loaded = new Set<string>();
  /** When the news of each changed file came. A file that was still loading at that time is refreshed once it has loaded. */
  const changedAt = new Map<string, number>();
  new PerformanceObserver((list) => {
    for (const { name, startTime } of list.getEntries()) {
      const path = pathOf(name);
      if (!loaded.has(path) && startTime < (changedAt.get(path) ?? 0)) refresh([path]);
      loaded.add(path);
    }
  }).observe({ type: 'resource', buffered: true });

  const receive = (news: News): void => {
    showOverlay(news.problem, news.failures);
    if (news.reload) {
      reload();
      return;
    }
    page.version = news.version;
    showBadge(news.warnings);
    for (const element of document.querySelectorAll(`[src], ${LINKS}`)) {
      loaded.add(pathOf(element.getAttribute('src') ?? element.getAttribute('href') ?? ''));
    }
    for (const path of news.changed) changedAt.set(path, performance.now());
    // What a worker has loaded cannot be seen from here, so scripts such as the search are told and see to it themselves.
    if (news.changed.length > 0) dispatchEvent(new CustomEvent('brocsmith:changed', { detail: news.changed }));
    refresh(news.changed.filter((path) => loaded.has(path)));
  };

  const connect = (times: number): void => {
    let next = times;
    const socket = new WebSocket(`${channel.replace('http', 'ws')}?${new URLSearchParams(page)}`);
    socket.onmessage = ({ data }) => receive(JSON.parse(data));
    socket.onopen = () => {
      next = 0;
    };
    socket.onclose = () => setTimeout(ask, RECONNECT, next);
  };

  /** Polls for news, since some proxies pass no WebSocket on. Now and then it tries for a socket again. */
  const ask = async (times: number): Promise<void> => {
    try {
      receive(await (await fetch(`${channel}?${new URLSearchParams(page)}`)).json());
    } catch {
      // The server is away.
    }
    if (hasSocket && times % ASKS_PER_TRY === 0) connect(times + 1);
    else setTimeout(ask, RECONNECT, times + 1);
  };

  const start = (): unknown => (hasSocket ? connect(0) : ask(0));
  if (document.readyState === 'loading') addEventListener('DOMContentLoaded', start, { once: true });
  else start();
  if (document.readyState === 'complete') restoreScroll();
  else addEventListener('load', restoreScroll, { once: true });
}

followBuilds();
