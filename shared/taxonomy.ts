export const TAXONOMIES = ["fields", "disciplines", "raw"] as const;
export type Taxonomy = (typeof TAXONOMIES)[number];
