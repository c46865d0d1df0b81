// What "#batch-thread" is when the sources run unbuilt, as in tests. A thread cannot read TypeScript, so it runs the
// build, which `npm test` brings up to date first.
export { default } from "../../dist/batch-thread.js";
