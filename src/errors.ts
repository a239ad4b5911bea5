// The two kinds of expected error. Each is one line with cause and remedy; anything else is a bug.

/** A bad setting or file. */
export class InputError extends Error {
  override name = "InputError";
}

/** A failure of the GPIO device, its library or a socket. */
export class DeviceError extends Error {
  override name = "DeviceError";
}

/** Reports trouble that is survived. */
export type Warn = (message: string) => void;

/** The cause of a system error, without the call and the arguments that Deno adds. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/ \(os error \d+\).*/s, "");
}

/** A piece of the user's input, short enough for a message. */
export function quote(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60)}...` : text}"`;
}
