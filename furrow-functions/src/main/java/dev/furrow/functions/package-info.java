/** The function library. Users call it from SQL; its classes are internal. */
@NullMarked
package dev.furrow.functions;

import org.jspecify.annotations.NullMarked;
