// The API's own description gives the page its types.

import type { z } from "zod";
import type * as collection from "../../gateway/api/collection-schemas.js";
import type * as schemas from "../../gateway/api/schemas.js";

export type Status = z.infer<typeof schemas.status>;
export type StreamEvent = z.infer<typeof schemas.streamEvent>;
export type Receipt = z.infer<typeof schemas.receipt>;
export type FileContent = z.infer<typeof schemas.fileContent>;
export type StreamReview = z.infer<typeof schemas.review>;
export type StreamTopics = z.infer<typeof schemas.topics>;
export type TopicPapers = z.infer<typeof schemas.topicPapers>;
export type LabelList = z.infer<typeof schemas.labelList>;

export type Preview = z.infer<typeof collection.preview>;
export type Overview = z.infer<typeof collection.overview>;
export type Filter = z.infer<typeof collection.filter>;
export type CollectedPaper = z.infer<typeof collection.collectedPaper>;
export type Listing = z.infer<typeof collection.listing>;
export type Questions = z.infer<typeof collection.questions>;
export type CollectionTopics = z.infer<typeof collection.collectionTopics>;
export type Correction = z.infer<typeof collection.correction>;
export type Changed = z.infer<typeof collection.changed>;
