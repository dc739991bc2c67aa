import { buffer } from "node:stream/consumers";
import { ADDED_COLUMNS } from "../../services/ingest/formats/annotations.js";
import { PapersortError } from "../../shared/errors.js";
import type { IdentifiedPaper } from "../../shared/paper.js";
import { type AnnotateJob, annotateFile } from "../annotate/annotate.js";
import { type JudgeSetup, judgeBy, topicNames } from "../annotate/judge.js";
import { addedFields, cellOf, type Verdict } from "../annotate/verdict.js";
import { COLLECTION_LIMITS, type HeldFile, papersOf, readFileContent } from "./file-content.js";

export interface Download {
  name: string;
  bytes: Buffer;
}

export interface DownloadSetup
  extends Pick<JudgeSetup, "labeller" | "lookUp">,
    Pick<AnnotateJob, "withTopics" | "word"> {}

const OWN_COLUMNS = ["id", "title", "authors", "venue", "year", "abstract", "labels"] as const;

/** What `annotate` makes of the file. One that it cannot give back, such as XML, comes as CSV. */
export async function downloadOf(file: HeldFile, setup: DownloadSetup): Promise<Download> {
  const { path, name, read } = file;
  const { labeller, lookUp, withTopics, word } = setup;
  const papers = papersOf(await readFileContent(file, COLLECTION_LIMITS));
  const topics = withTopics ? await topicNames({ paths: [path], read }) : undefined;
  const judge = judgeBy({ labeller, lookUp, topics });
  try {
    const bytes = await buffer(annotateFile(path, { read, judge, withTopics, word }));
    return { name: name.replace(/(\.[^.]*)?$/, "-labelled$1"), bytes };
  } catch (error) {
    // The file has just been read, so only its format can be at fault.
    if (!(error instanceof PapersortError && error.code === "input")) throw error;
  }
  const bytes = await asTable(papers, await judge(papers), withTopics);
  return { name: `${name.replace(/(?:\.\w{1,8}){1,2}$/, "")}-labelled.csv`, bytes };
}

async function asTable(papers: IdentifiedPaper[], verdicts: Verdict[], withTopics?: boolean) {
  const { stringify } = await import("csv-stringify/sync");
  const added = addedFields(withTopics);
  const header = [...OWN_COLUMNS, ...added.map((field) => ADDED_COLUMNS[field])];
  const rows = papers.map((paper, i) => [
    ...OWN_COLUMNS.map((column) => [paper[column]].flat().join("; ")),
    ...added.map((field) => cellOf(verdicts[i]!, field)),
  ]);
  return Buffer.from(stringify([header, ...rows], { bom: true, escape_formulas: true }));
}
