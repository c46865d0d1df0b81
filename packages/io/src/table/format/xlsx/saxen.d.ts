// saxen ships no types. These cover what is used of it.
declare module "saxen" {
  type Decode = (text: string) => string;

  export class Parser {
    on(event: "openTag", call: (name: string, attributes: () => Record<string, string>, decode: Decode) => void): this;
    on(event: "closeTag" | "cdata", call: (text: string) => void): this;
    on(event: "text", call: (text: string, decode: Decode) => void): this;
    write(xml: string): this;
    end(): void;
  }
}
