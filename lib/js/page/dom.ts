// Text goes into the page only as text nodes, through these.

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag, properties: Partial<HTMLElementTagNameMap[Tag]> = {}, ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Control characters, and those that reorder text, would let a name pass for another. */
export function shownName(name: string): string {
  return name.replace(/[\p{Cc}\p{Bidi_Control}]/gu, "\uFFFD");
}

export function inBytes(count: number): string {
  if (count < 1000) return `${String(count)} bytes`;
  return count < 999_950 ? `${(count / 1e3).toFixed(1)} kB` : `${(count / 1e6).toFixed(2)} MB`;
}

/** Object URLs that are released together. */
export class Urls {
  #urls: string[] = [];

  /** The type is ours and never the file's, so that opening one cannot run what it holds. */
  of(content: Blob | Uint8Array<ArrayBuffer> | string, type = "application/octet-stream"): string {
    const url = URL.createObjectURL(new Blob([content], { type }));
    this.#urls.push(url);
    return url;
  }

  release(): void {
    for (const url of this.#urls.splice(0)) URL.revokeObjectURL(url);
  }
}
