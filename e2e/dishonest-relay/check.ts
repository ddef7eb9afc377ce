/** An edit to the source that switches one check off. `npm run test:checks` shows that its test then fails. */
export interface Check {
  /** Part of the name of the test that must fail, such as `row 16: a forged message`. */
  test: string;
  /** Where two checks back each other up, list both. `find` must occur in `file` exactly once. */
  edits: { file: string; find: string; replace: string }[];
}
