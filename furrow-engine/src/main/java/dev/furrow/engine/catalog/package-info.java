/** What outlives a statement: the functions, and the database's folder. Internal. */
@NullMarked
package dev.furrow.engine.catalog;

import org.jspecify.annotations.NullMarked;
