import { getCollection } from 'astro:content';

export const newestFirst = async () => (await getCollection('posts')).sort((a, b) => b.data.date - a.data.date);

export const linkTo = (post) => post && { url: `/posts/${post.id}/`, title: post.data.title };
