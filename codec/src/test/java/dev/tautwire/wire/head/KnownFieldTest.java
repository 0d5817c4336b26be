package dev.tautwire.wire.head;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import java.nio.CharBuffer;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class KnownFieldTest {
    @Test
    void everyNameFitsInOneLong() {
        assertThat(KnownField.values()).hasSizeLessThanOrEqualTo(Long.SIZE);
    }

    @ParameterizedTest
    @EnumSource
    void isFoundInAnyCase(KnownField field) {
        String name = field.fieldName();
        for (String spelling : List.of(name, name.toLowerCase(Locale.ROOT), name.toUpperCase(Locale.ROOT))) {
            assertThat(KnownField.of(spelling)).isSameAs(field);
            assertThat(KnownField.of(CharBuffer.wrap(spelling))).isSameAs(field);
            assertThat(KnownField.of(Bytes.of("x" + spelling + ": padding"), 1, 1 + name.length()))
                    .isSameAs(field);
        }
    }

    @ParameterizedTest
    @EnumSource
    void onlyTheCaseOfALetterMayChange(KnownField field) {
        for (int index = 0; index < field.fieldName().length(); index++) {
            char[] name = field.fieldName().toCharArray();
            char original = name[index];
            for (int c = 0; c < 0x200; c++) {
                name[index] = (char) c;
                String spelling = new String(name);
                boolean same = c == original || (original != '-' && c == (original ^ 0x20));
                boolean inBytes = KnownField.of(Bytes.of(spelling), 0, name.length) == field;
                if (inBytes != same || (KnownField.of(spelling) == field) != same) {
                    throw new AssertionError(field + " with " + c + " at " + index);
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aLongerOrShorterNameIsAnother(KnownField field) {
        String name = field.fieldName();
        for (String other : List.of("", name + '\0', name + ' ', name + name, name.substring(1))) {
            assertThat(KnownField.of(other)).isNull();
            assertThat(KnownField.of(Bytes.of(other), 0, other.length())).isNull();
        }
    }
}
