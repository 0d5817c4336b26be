module consumer {
    requires dev.tautwire;

    provides dev.tautwire.handler.ServerFeature with
            consumer.Discovered;
}
