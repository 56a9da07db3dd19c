import type { Context, Data } from 'brocsmith';

/** Components written for metalsmith-sectioned-blog-pagination slice the collection themselves, by these numbers. */
export function fillPagingParams(ctx: Context, paths: readonly string[], count: number, perPage: number): void {
  const pageLength = perPage === Infinity ? count : perPage;
  paths.forEach((path, index) => {
    const { sections } = ctx.meta[path] as Data;
    for (const section of Array.isArray(sections) ? sections : []) {
      if (section?.hasPagingParams !== true) continue;
      section.pagingParams = {
        ...section.pagingParams,
        numberOfBlogs: count,
        numberOfPages: paths.length,
        pageLength,
        pageStart: index * pageLength,
        pageNumber: index + 1,
      };
    }
  });
}
