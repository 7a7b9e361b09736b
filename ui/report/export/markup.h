/* Putting any text into a document so that it stays text. */
#pragma once

#include "sim/base/text.h"

/* For HTML and XML, as content or inside a quoted attribute. */
void markup_add(Text *document, const char *text);

/* The opening tag, the text, and the closing tag. */
void markup_element(Text *document, const char *opening, const char *text, const char *closing);

/* For Markdown, on one line: a paragraph, a heading or a cell of a table. */
void markup_add_markdown(Text *document, const char *text);
void markup_add_markdown_code(Text *document, const char *text);
