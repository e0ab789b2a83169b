#!/usr/bin/env node
import { main } from "./main";

void main(process.argv.slice(2)).then((code: number): void => {
  process.exitCode = code;
});
