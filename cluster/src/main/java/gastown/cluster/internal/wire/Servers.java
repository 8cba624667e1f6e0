package gastown.cluster.internal.wire;

import static java.util.Objects.requireNonNullElse;

import gastown.text.internal.Failures;
import gastown.text.internal.Printable;
import gastown.text.internal.Refusal;
import gastown.town.internal.settings.RedisUrl;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManagerFactory;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;

/** Connects to Redis. */
public final class Servers {
  private static final int PATIENCE_MILLIS = 5000;

  private Servers() {}

  /** The connection is for one thread at a time. */
  public static Jedis connect(RedisUrl url) {
    DefaultJedisClientConfig.Builder config =
        DefaultJedisClientConfig.builder()
            .resp2()
            .timeoutMillis(PATIENCE_MILLIS)
            .blockingSocketTimeoutMillis(2 * PATIENCE_MILLIS)
            .database(url.database());
    if (!url.password().isEmpty()) {
      config.user(url.user().isEmpty() ? null : url.user()).password(url.password());
    }
    if (url.tls()) {
      secure(config, url);
    }
    Jedis jedis =
        new Jedis(
            new HostAndPort(url.host().replaceAll("[\\[\\]]", ""), url.port()), config.build());
    try {
      jedis.ping();
      return jedis;
    } catch (JedisException e) {
      close(jedis);
      throw e;
    }
  }

  @SuppressWarnings("deprecation") // Its successor takes no certificates in PEM.
  private static void secure(DefaultJedisClientConfig.Builder config, RedisUrl url) {
    SSLParameters checked = new SSLParameters();
    checked.setEndpointIdentificationAlgorithm("HTTPS");
    config.ssl(true).sslParameters(checked);
    if (!url.caFile().isEmpty()) {
      config.sslSocketFactory(trusting(Path.of(url.caFile())).getSocketFactory());
    }
  }

  private static SSLContext trusting(Path file) {
    try (InputStream certificates = Files.newInputStream(file)) {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate one :
          CertificateFactory.getInstance("X.509").generateCertificates(certificates)) {
        store.setCertificateEntry("authority " + store.size(), one);
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (IOException | GeneralSecurityException e) {
      throw new Refusal(
          "cannot read the certificates in %s: %s. Give cacert the full path of a PEM file."
              .formatted(file, Failures.describe(e)));
    }
  }

  public static void close(Jedis jedis) {
    try {
      jedis.close();
    } catch (JedisException e) {
      // It was broken already.
    }
  }

  /** Why the server cannot be used, without the password. */
  public static String explain(RedisUrl url, RuntimeException failure) {
    if (!(failure instanceof JedisException)) {
      return Failures.describe(failure);
    }
    Throwable cause =
        failure.getSuppressed().length > 0
            ? failure.getSuppressed()[0]
            : requireNonNullElse(failure.getCause(), failure);
    String text = Failures.describe(cause);
    return "Redis at %s cannot be used: %s. Check the address and the password, and that it runs."
        .formatted(
            url,
            Printable.line(
                    url.password().isEmpty() ? text : text.replace(url.password(), RedisUrl.HIDDEN),
                    300)
                .replaceFirst("\\.$", ""));
  }

  /** Nothing if it answers. */
  public static Optional<String> problemOf(RedisUrl url) {
    try {
      close(connect(url));
      return Optional.empty();
    } catch (JedisException | Refusal e) {
      return Optional.of(explain(url, e));
    }
  }
}
