import {
  type Connection,
  ErrorCodes,
  ExitNotification,
  InitializeRequest,
  Message,
  type MessageStrategy,
  ResponseError,
} from "vscode-languageserver/node";

/** A message strategy cannot answer a request, so it passes one that is out of turn to the handler of this method. */
const OUT_OF_TURN = "xmlvet/outOfTurn";

const REFUSALS = {
  new: [ErrorCodes.ServerNotInitialized, "the server has not been initialized"],
  running: [ErrorCodes.InvalidRequest, "the server has been initialized already"],
  stopped: [ErrorCodes.InvalidRequest, "the server has been shut down"],
} as const;

/** Enforces the protocol's order: one `initialize`, other messages, `shutdown`. Only `exit` may come at any time. */
export class Lifecycle implements MessageStrategy {
  stage: keyof typeof REFUSALS = "new";

  handleMessage(...[message, next]: Parameters<MessageStrategy["handleMessage"]>): ReturnType<typeof next> {
    if (Message.isRequest(message)) {
      const isInTurn = this.stage === (message.method === InitializeRequest.method ? "new" : "running");
      const refused = { ...message, method: OUT_OF_TURN };
      return next(isInTurn ? message : refused);
    }
    const isDropped =
      Message.isNotification(message) && this.stage !== "running" && message.method !== ExitNotification.method;
    return isDropped ? undefined : next(message);
  }

  listen(connection: Connection): void {
    connection.onRequest(OUT_OF_TURN, () => {
      const [code, message] = REFUSALS[this.stage];
      return new ResponseError(code, message);
    });
  }
}
