from django.core.wsgi import get_wsgi_application

from portal.startup.guard import refuse_unsafe_start

application = get_wsgi_application()
refuse_unsafe_start()
