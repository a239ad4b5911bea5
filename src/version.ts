/** The same as in deno.json, which a packed or bundled program cannot read. */
export const VERSION = "0.5.0";
