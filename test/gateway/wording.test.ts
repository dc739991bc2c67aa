import { expect, test } from "vitest";
import { forClient } from "../../gateway/http/errors.js";
import { option } from "../../shared/errors.js";

const message = `It has no title; name one with ${option("titleColumn")}.`;

test("a client is told of a query parameter, and of no option that it cannot give", () => {
  expect(forClient(message, ["titleColumn"])).toBe(
    "It has no title; name one with the parameter `titleColumn`.",
  );
  expect(forClient(message)).toBe("It has no title.");
  expect(forClient("It is empty; send papers.")).toBe("It is empty; send papers.");
});
