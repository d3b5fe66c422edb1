"""JupyterHub settings that open the course. Add your own authenticator, spawner and TLS."""

c = get_config()  # noqa: F821

# Each learner gets their own lessons, in their home folder. Their edits are never overwritten.
c.Spawner.cmd = ["sh", "-c", 'acs-teach copy lessons && exec jupyterhub-singleuser "$@"', "sh"]
c.Spawner.default_url = "/voila/render/lessons/index.ipynb"
c.Spawner.environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
c.Spawner.args = [
    "--VoilaConfiguration.template=acs_teach",
    "--VoilaConfiguration.extension_denylist=['@jupyter-notebook/lab-extension']",
    # Let large uploads and bursts of widget updates through.
    "--ServerApp.tornado_settings={'websocket_max_message_size': 67108864}",
    "--ZMQChannelsWebsocketConnection.limit_rate=False",
    # Stop kernels that have been idle for an hour.
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--MappingKernelManager.cull_connected=True",
]
