// The package's main entry brings a megabyte of CSS grammar. Its parser alone does not, but has no types of its own.
declare module 'css-tree/parser' {
  export { parse as default } from 'css-tree';
}
