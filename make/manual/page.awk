# Makes a page of the manual from the HTML that cmark-gfm wrote for it.
# Usage: awk -v page=NAME.html -f page.awk README.md BODY frame.html
# The README's list of pages becomes the navigation.

function without_tags(html) {
    gsub(/<[^>]*>/, "", html)
    return html
}

# GitHub's rule, so that a link to a heading works both there and here.
function anchor_of(heading,    anchor, earlier) {
    anchor = tolower(without_tags(heading))
    gsub(/&[a-z]+;|[^a-z0-9 _-]/, "", anchor)
    gsub(/ /, "-", anchor)
    earlier = anchors[anchor]++
    return earlier ? anchor "-" earlier : anchor
}

function with_served_links(html,    done, target) {
    gsub(/href="\.\.\//, "href=\"source/", html)
    while (match(html, /href="[^":]*\.md["#]/)) {
        target = substr(html, RSTART, RLENGTH)
        sub(/\.md/, ".html", target)
        done = done substr(html, 1, RSTART - 1) target
        html = substr(html, RSTART + RLENGTH)
    }
    return done html
}

function add_heading(line,    level, text, anchor) {
    level = substr(line, 3, 1)
    text = substr(line, 5, length(line) - 9)
    anchor = anchor_of(text)
    if (level == 1)
        title = without_tags(text)
    if (level == 2)
        outline = outline "<li><a href=\"#" anchor "\">" without_tags(text) "</a></li>\n"
    body = body "<h" level " id=\"" anchor "\"><a href=\"#" anchor "\">" text "</a></h" level ">\n"
}

# On a narrow screen, a table of figures scrolls. In any other, each row becomes a block whose cells
# carry their headings. The row of a spec's field has an anchor, to which the form's help leads.
function add_to_table(line) {
    if (line == "<table>")
        rows = has_figures = column = ""
    if (line == "<tr>")
        column = 0
    if (line ~ /^<th[ >]/)
        headings[++column] = without_tags(line)
    if (line ~ /^<th align="right"/)
        has_figures = 1
    if (line ~ /^<td[ >]/) {
        if (++column == 1 && headings[1] == "Field")
            sub(/<tr>\n$/, "<tr id=\"field-" without_tags(line) "\">\n", rows)
        line = "<td data-heading=\"" headings[column] "\"" substr(line, 4)
    }
    rows = rows line "\n"
    if (line == "</table>")
        body = body "<div class=" (has_figures ? "\"figures\" tabindex=\"0\"" : "\"facts-table\"") \
            ">\n" rows "</div>\n"
}

function navigation(    i, html) {
    for (i = 1; i <= entries; i++) {
        if (groups[i] != groups[i - 1] || i == 1)
            html = html (i > 1 ? "</ul>\n" : "") "<p>" groups[i] "</p>\n<ul>\n"
        html = html "<li><a href=\"" files[i] "\"" (files[i] == page ? " aria-current=\"page\"" : "")
        html = html ">" names[i] "</a>"
        html = html (files[i] == page && outline ? "\n<ul>\n" outline "</ul>" : "") "</li>\n"
    }
    return html "</ul>"
}

function next_page(    i) {
    for (i = 0; i < entries; i++)
        if (page == (i ? files[i] : "index.html"))
            return "<a rel=\"next\" href=\"" files[i + 1] "\">Next: " names[i + 1] "</a>"
}

FNR == 1 { input++ }

input == 1 && /^### / { group = substr($0, 5) }
input == 1 && /^\| \[[^]]*\]\(docs\/[a-z-]*\.md\) \|/ {
    split($0, parts, /\[|\]\(docs\/|\.md\)/)
    groups[++entries] = group
    names[entries] = parts[2]
    files[entries] = parts[3] ".html"
}

input == 2 {
    line = with_served_links($0)
    sub(/^<pre>/, "<pre tabindex=\"0\">", line)
    # A picture leads to itself, at its full size.
    if (match(line, /^<p><img src="[^"]*"/))
        line = "<p class=\"picture\"><a href=" substr(line, 13, RLENGTH - 12) ">" \
            substr(line, 4, length(line) - 7) "</a></p>"
    in_table = in_table || line == "<table>"
    if (in_table)
        add_to_table(line)
    else if (line ~ /^<h[1-6]>/)
        add_heading(line)
    else
        body = body line "\n"
    in_table = in_table && line != "</table>"
}

input == 3 {
    if ($1 == "@TITLE@")
        print "<title>" title " · Saddle</title>"
    else if ($1 == "@BODY@")
        printf "%s", body
    else if ($1 == "@NEXT@")
        print next_page()
    else if ($1 == "@NAVIGATION@")
        print navigation()
    else
        print
}
