import { it } from "vitest";
import { type ExpectedLayout, expectGdsii, LARGE_GDSII } from "../formats/layout-corpus.js";
import { expectedOf, hasCorpus } from "../formats/support.js";

it.skipIf(!hasCorpus)("reads a chip with fields of vias as gdspy does", () => {
  expectGdsii(LARGE_GDSII, Object.fromEntries(expectedOf<ExpectedLayout>("layout"))[LARGE_GDSII]);
});
