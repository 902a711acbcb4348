// Namespace processing: `xmlns` attributes bind prefixes, and names are reported as URI, separator, local name.

import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import type { Handlers } from "./document.ts";
import { XmlFault } from "./faults.ts";

const XML_URI = "http://www.w3.org/XML/1998/namespace";
const XMLNS_URI = "http://www.w3.org/2000/xmlns/";
/** A separator that URIs may legally hold has to be allowed in them. */
const URI_CHARACTER = /[\w\-.~%!$&'()*+,;=:/?#[\]@]/;

/** A prefix, and what it meant outside the element that binds it. */
export type Shadowed = [prefix: string, uri: string | undefined];

export class Namespaces {
  /** Whether a name ends in the separator and its prefix. */
  reportsPrefixes = false;
  /** The default namespace has the empty prefix. */
  readonly bindings = new Map([["xml", XML_URI]]);

  constructor(readonly separator: string) {}

  /** Null if the attribute is not a declaration. */
  declare(attribute: string, uri: string, handlers: Partial<Handlers>): Resumable<Shadowed | null> {
    if (attribute !== "xmlns" && !attribute.startsWith("xmlns:")) return null;
    const prefix = attribute.slice("xmlns:".length);
    if (prefix !== "" && uri === "") throw new XmlFault("UNDECLARING_PREFIX");
    if (prefix === "xmlns") throw new XmlFault("RESERVED_PREFIX_XMLNS");
    const { separator } = this;
    if (separator !== "" && uri.includes(separator) && !URI_CHARACTER.test(separator)) throw new XmlFault("SYNTAX");
    if (prefix === "xml" && uri !== XML_URI) throw new XmlFault("RESERVED_PREFIX_XML");
    if (uri === XMLNS_URI || (prefix !== "xml" && uri === XML_URI)) throw new XmlFault("RESERVED_NAMESPACE_URI");
    const shadowed: Shadowed = [prefix, this.bindings.get(prefix)];
    this.bind(prefix, uri || undefined);
    wait(handlers.StartNamespaceDecl?.(prefix || null, uri || null));
    return shadowed;
  }

  restore(shadowed: Shadowed[], handlers: Partial<Handlers>): Resumable<void> {
    for (const [prefix, uri] of shadowed.toReversed()) {
      wait(handlers.EndNamespaceDecl?.(prefix || null));
      this.bind(prefix, uri);
    }
  }

  private bind(prefix: string, uri: string | undefined): void {
    if (uri === undefined) this.bindings.delete(prefix);
    else this.bindings.set(prefix, uri);
  }

  expand(name: string, isAttribute: boolean, withPrefix = this.reportsPrefixes): string {
    const colon = name.indexOf(":");
    if (colon < 0 && isAttribute) return name;
    const prefix = colon < 0 ? "" : name.slice(0, colon);
    const uri = this.bindings.get(prefix);
    if (uri === undefined && colon < 0) return name;
    if (uri === undefined) throw new XmlFault("UNBOUND_PREFIX");
    const expanded = uri + this.separator + name.slice(colon + 1);
    return withPrefix && colon >= 0 ? expanded + this.separator + prefix : expanded;
  }
}
