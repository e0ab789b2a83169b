// The bundler loads the example's files as text.
declare module "*.xml" {
  const text: string;
  export default text;
}
declare module "*.dtd" {
  export { default } from "*.xml";
}
