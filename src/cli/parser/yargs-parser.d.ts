/* The same parser without config files, for which the usual entry loads Node's module loader. */
declare module "yargs-parser/browser" {
  export { default } from "yargs-parser";
}
