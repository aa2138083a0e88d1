#!/bin/sh
# Writes the C source of schema/embedded.h's table. Each argument is PATH or NAME=PATH.
set -eu

echo '#include "schema/embedded.h"'
index=0
for entry; do
    index=$((index + 1))
    printf '%s\n' "__asm__(\".pushsection .rodata\\nembedded_$index: .incbin \\\"${entry#*=}\\\"\\n.byte 0\\n.popsection\");"
    echo "extern const char embedded_${index}[] __attribute__((visibility(\"hidden\")));"
done

echo 'const struct embedded_file embedded_files[] = {'
index=0
for entry; do
    index=$((index + 1))
    echo "    {\"${entry%%=*}\", embedded_$index, $(wc -c <"${entry#*=}")},"
done
echo '    {0},'
echo '};'
