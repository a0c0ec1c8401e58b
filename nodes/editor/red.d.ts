// The part of Node-RED's editor API that this package uses.

interface EditorNode {
  id: string;
  type: string;
  name?: string;
  credentials?: Record<string, unknown>;
  [property: string]: unknown;
}

declare const RED: {
  _(key: string, options?: object): string;
  nodes: {
    registerType(type: string, definition: object): void;
    eachConfig(visit: (node: EditorNode) => void): void;
    filterNodes(filter: { z: string }): EditorNode[];
    subflow(id: string): EditorNode | undefined;
    eachNode(visit: (node: EditorNode) => void): void;
  };
  workspaces: { active(): string };
  sidebar: { addTab(tab: object): void; removeTab(id: string): void; show(id: string): void };
  actions: { add(name: string, handler: () => void): void; remove(name: string): void };
  clipboard: { copyText(text: string, element?: JQuery, message?: string): boolean };
};

/** Set by the build: the node type of this bundle, and the namespace of its texts. */
declare const NODE_TYPE: string;
declare const NAMESPACE: string;

interface JQuery {
  typedInput(options: object): JQuery;
  typedInput(method: string, value?: unknown): string;
}
