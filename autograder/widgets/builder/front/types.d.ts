/** What Python shows: see `Builder._show` in widget.py. */
export interface View {
  picture: string;
  palette: { key: string; group: string; name: string; detail: string }[];
  ownEvents: boolean;
  selected: string;
  fields: Record<string, string>;
  canUndo: boolean;
  canRedo: boolean;
  message: string;
  refused: boolean;
  next: string;
  code: string;
  button: string;
}

export interface Gate {
  logic: string;
  name: string;
  help: string;
  icon: string;
}

export type Model = import("@anywidget/types").AnyModel<{
  answer: string;
  gates: Gate[];
  view: Partial<View>;
}>;

export type Step = { step: string; [detail: string]: unknown };
export type Reply = { refused?: boolean; ask?: boolean; code?: string };
export type Send = (step: Step) => Promise<Reply>;

/** An answer cell, as the JupyterLab extension lends it to a builder. */
export interface AnswerCell {
  read(): { answer: string; above: string[]; below: string[] };
  /** Whether it ran without an error. */
  run(): Promise<boolean>;
  /** Whether its last run ended in an error, or it has been changed since. */
  failed(): boolean;
  /** False if the cell does not hold `expected` any more; it is then left alone. */
  write(code: string, expected: string): boolean;
  /** Run the cell that shows the builder. */
  check(): Promise<boolean>;
}

/** The `detail` of the bubbling event "ftcourse:answer-cell". The extension fills in `cell`. */
export interface AnswerCellRequest {
  name: string;
  cell?: AnswerCell;
}
