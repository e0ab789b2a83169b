/** A mistake in the command line or the configuration, which ends the run with exit code 2. */
export class UsageError extends Error {}
