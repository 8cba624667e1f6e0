package gastown.cluster.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import gastown.text.internal.Digests;
import gastown.text.internal.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Signs and encrypts with the town's secret, by AES-GCM. A text opens only at the key of Redis that
 * it was sealed for.
 */
public final class Seal {
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;

  private final SecretKeySpec key;
  private final SecureRandom random = new SecureRandom();

  public Seal(String token) {
    key =
        new SecretKeySpec(
            HexFormat.of().parseHex(Digests.sha256("gastown workers " + token)), "AES");
  }

  String close(String place, Object value) {
    byte[] nonce = new byte[NONCE_BYTES];
    random.nextBytes(nonce);
    try {
      byte[] sealed = cipher(Cipher.ENCRYPT_MODE, place, nonce).doFinal(Json.compact(value));
      return Base64.getEncoder()
          .encodeToString(
              ByteBuffer.allocate(NONCE_BYTES + sealed.length).put(nonce).put(sealed).array());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES-GCM", e);
    }
  }

  /** Nothing if it is forged, changed, or from another place. */
  <T> Optional<T> open(String place, String text, Class<T> type) {
    try {
      byte[] bytes = Base64.getDecoder().decode(text);
      if (bytes.length < NONCE_BYTES + TAG_BITS / Byte.SIZE) {
        return Optional.empty();
      }
      Cipher cipher = cipher(Cipher.DECRYPT_MODE, place, Arrays.copyOf(bytes, NONCE_BYTES));
      return Optional.of(
          Json.read(cipher.doFinal(bytes, NONCE_BYTES, bytes.length - NONCE_BYTES), type));
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  private Cipher cipher(int mode, String place, byte[] nonce) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, nonce));
    cipher.updateAAD(place.getBytes(UTF_8));
    return cipher;
  }
}
